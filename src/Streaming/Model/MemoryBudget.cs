using static System.FormattableString;

namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// The memory that all of a server's experiments may take between them, and estimates of what they need.
/// </summary>
internal sealed class MemoryBudget(long limit)
{
    private long reserved;

    /// <summary>Half of the computer's, since it is usually acquiring too.</summary>
    public static long Default => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2;

    public long Limit => limit;

    public long Free => limit - Interlocked.Read(ref reserved);

    /// <summary>
    /// A stimulus's binned spikes: a bit for each (bin, repeat, unit), in words of 64 repeats, and each repeat's
    /// counts.
    /// </summary>
    public static long Stored(long units, long bins, long repeats) =>
        units * (bins * 8 * ((repeats + 63) / 64) + 8 * repeats);

    /// <summary>An evaluation's copies and shuffles of the raster, and its matrices.</summary>
    public static long Working(long units, IEnumerable<(int Bins, int Repeats)> stimuli) =>
        stimuli.Sum(stimulus =>
            10 * Stored(units, stimulus.Bins, stimulus.Repeats) + 24L * stimulus.Bins * stimulus.Repeats
        )
        + 56 * units * units;

    /// <summary>Both together, for an experiment with at least 64 repeats of each stimulus.</summary>
    public static long Estimate(ExperimentConfig config, int units, IEnumerable<int> repeats)
    {
        (int Bins, int Repeats)[] stimuli =
        [
            .. config.Stimuli.Zip(repeats, (stimulus, count) =>
                ((int)(stimulus.Duration.Nanoseconds / config.Analysis.BinWidth.Nanoseconds), Math.Max(64, count))
            ),
        ];
        var analysed =
            (config.Analysis.Units.Count > 0 ? config.Analysis.Units.Count : units) * (long)config.Analysis.History;
        return stimuli.Sum(stimulus => Stored(units, stimulus.Bins, stimulus.Repeats)) + Working(analysed, stimuli);
    }

    public static string Describe(long bytes) =>
        bytes >= 1e9 ? Invariant($"{bytes / 1e9:0.#} GB") : Invariant($"{bytes / 1e6:0.#} MB");

    public bool TryReserve(long bytes)
    {
        if (Interlocked.Add(ref reserved, bytes) <= limit || bytes <= 0)
        {
            return true;
        }

        Release(bytes);
        return false;
    }

    public void Release(long bytes) => Interlocked.Add(ref reserved, -bytes);

    public void CheckRoomFor(long bytes)
    {
        if (bytes > Free)
        {
            throw Refuse.OverLimit(
                $"It needs about {Describe(bytes)} of memory, and {Describe(Free)} of the budget is free. "
                    + $"Use fewer units, wider bins or only the last repeats, or give more with --memory."
            );
        }
    }
}
