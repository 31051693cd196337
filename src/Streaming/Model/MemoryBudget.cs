using NoiseSynergy.Estimators.Decoding;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// The memory that all of a server's experiments may take between them, as one of them sees it, and estimates of what
/// they need. Running experiments come first: finished ones get what is left, and give it back when it is needed.
/// </summary>
internal sealed class MemoryBudget(long limit)
{
    private long reserved;

    // What its last evaluation took, which is kept free for the next.
    private long working;
    private Action? giveWay;

    /// <summary>Half of the computer's, since it is usually acquiring too.</summary>
    public static long Default => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    public long Limit => limit;

    /// <summary>What it could still reserve.</summary>
    public long Free
    {
        get
        {
            lock (Holders)
            {
                return Finished() ? Spare : limit - Holders.Sum(holder => holder.Finished() ? 0 : holder.reserved);
            }
        }
    }

    /// <summary>What nobody holds, and no running experiment needs for its evaluations.</summary>
    public long Spare
    {
        get
        {
            lock (Holders)
            {
                var keptFree = Holders.Max(holder => holder.Finished() ? null : (long?)holder.working) ?? 0;
                return limit - Holders.Sum(holder => holder.reserved) - keptFree;
            }
        }
    }

    // Shared by all views of one budget, and their lock.
    private HashSet<MemoryBudget> Holders { get; init; } = [];

    private Func<bool> Finished { get; init; } = () => false;

    /// <summary>
    /// A stimulus's binned spikes: a bit for each (bin, repeat, unit), in words of 64 repeats, and each repeat's
    /// counts.
    /// </summary>
    public static long Stored(long units, long bins, long repeats) =>
        units * (bins * 8 * ((repeats + 63) / 64) + 12 * repeats);

    /// <summary>The same with what each repeat costs however few its units: its onset and its place in lists.</summary>
    public static long Kept(long units, long bins, long repeats) => Stored(units, bins, repeats) + 800 * repeats;

    /// <summary>Repeats that are still taking spikes: two bits for each unit and bin, in arrays of 64 bins.</summary>
    public static long Open(long units, long bins, long repeats) =>
        repeats * ((16 * units + 32) * ((bins + 63) / 64) + 4 * units + 1800);

    /// <summary>
    /// What counts add, to open and closed repeats alike: an array for each unit, with two bytes a bin.
    /// </summary>
    public static long Counted(long units, long bins, long repeats) => units * repeats * (2 * bins + 32);

    /// <summary>Spikes that are kept with their times, in arrays that grow by doubling.</summary>
    public static long Timed(long spikes) => 8 * spikes;

    /// <summary>Aborted onsets, each a node of a tree.</summary>
    public static long Aborted(long onsets) => 80 * onsets;

    /// <summary>
    /// Reading files: a bounded buffer of spikes, which compressed ones fill soonest, and an array that is held whole.
    /// </summary>
    public static long Reading(long fileBytes) =>
        Math.Min(64 * fileBytes, 128L << 20) + Math.Min(4 * fileBytes, 800L << 20);

    /// <summary>An evaluation's copies and shuffles of the raster, and its matrices.</summary>
    public static long Working(long units, IEnumerable<(int Bins, int Repeats)> stimuli, bool counts) =>
        stimuli.Sum(stimulus =>
            10 * Stored(units, stimulus.Bins, stimulus.Repeats)
            + (24L + (counts ? 80 * units : 0)) * stimulus.Bins * stimulus.Repeats
        )
        + 56 * units * units;

    /// <summary>What the decoder adds to that: its tables, and its lists of the spikes in the bins it takes.</summary>
    public static long Decoding(long units, long bins, long samples) =>
        units * Math.Min(bins, DecoderSettings.MostBins) * (200 + 2 * samples / bins)
        + Math.Min(samples, CorrectionTraining.MostKept) * Math.Min(bins, DecoderSettings.BinsPerBlock) * sizeof(float);

    /// <summary>Stored and working memory, for an experiment with at least 64 repeats of each stimulus.</summary>
    public static long Estimate(ExperimentConfig config, int units, IEnumerable<int> repeats)
    {
        (int Bins, int Repeats)[] stimuli =
        [
            .. config.Stimuli.Zip(repeats, (stimulus, count) =>
                ((int)(stimulus.Duration.Nanoseconds / config.Analysis.Bin.Nanoseconds), Math.Max(64, count))
            ),
        ];
        var analysed =
            (config.Analysis.Units.Count > 0 ? config.Analysis.Units.Count : units) * (long)config.Analysis.History;
        var counts = config.Analysis.Counts;
        return stimuli.Sum(stimulus =>
                Kept(units, stimulus.Bins, stimulus.Repeats)
                + Counted(counts ? units : 0, stimulus.Bins, stimulus.Repeats)
            ) + Working(analysed, stimuli, counts);
    }

    public static string Describe(long bytes) =>
        bytes >= 1e9 ? Invariant($"{bytes / 1e9:0.#} GB") : Invariant($"{bytes / 1e6:0.#} MB");

    /// <summary>The same budget, for one experiment.</summary>
    /// <param name="finished">Asked from any thread. It must take no lock.</param>
    /// <param name="giveWay">Starts releasing all that the experiment holds, and returns at once.</param>
    public MemoryBudget For(Func<bool> finished, Action giveWay) =>
        new(limit)
        {
            Holders = Holders,
            Finished = finished,
            giveWay = giveWay,
        };

    public bool TryReserve(long bytes)
    {
        lock (Holders)
        {
            if (bytes > 0 && bytes > Free)
            {
                return false;
            }

            reserved += bytes;
            _ = reserved > 0 ? Holders.Add(this) : Holders.Remove(this);
            MakeRoom();
            return true;
        }
    }

    public void Release(long bytes) => TryReserve(-bytes);

    /// <summary>For work that is soon over, and will come again with other work that takes up to the most.</summary>
    public void CheckRoomFor(long bytes, long most = 0)
    {
        lock (Holders)
        {
            var free = Math.Max(0, Free);
            working = new[] { 0, bytes, most }.Where(needed => needed <= free).Max();
            if (bytes > free)
            {
                throw Refuse.OverLimit(
                    $"It needs about {Describe(bytes)} of memory, and {Describe(free)} of the budget is free. "
                        + $"Use fewer units, wider bins or only the last repeats, or give more with --memory."
                );
            }

            MakeRoom();
        }
    }

    // The largest go first, and those that were asked before are as good as gone.
    private void MakeRoom()
    {
        var missing = -Spare;
        if (missing <= 0)
        {
            return;
        }

        var finished = Holders.Where(holder => holder.Finished());
        foreach (var holder in finished.OrderBy(each => (each.giveWay is not null, -each.reserved)))
        {
            if (missing > 0)
            {
                missing -= holder.reserved;
                Interlocked.Exchange(ref holder.giveWay, null)?.Invoke();
            }
        }
    }
}
