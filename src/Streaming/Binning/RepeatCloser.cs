using System.Collections.Immutable;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>What one batch changed.</summary>
internal sealed record ClosedRepeats(ImmutableList<Unit> Units, BinnedSpikes Spikes)
{
    /// <summary>How many have been named so far.</summary>
    public int Stimuli { get; init; }

    public required IReadOnlyList<RepeatKey> Announced { get; init; }

    public required IReadOnlyList<Repeat> Closed { get; init; }

    /// <summary>Repeats that must not be used, whether they have closed or not.</summary>
    public required IReadOnlyList<RepeatKey> Aborted { get; init; }

    /// <summary>Repeats whose onset came after their spikes were forgotten.</summary>
    public required IReadOnlyList<RepeatKey> TooLate { get; init; }

    /// <summary>
    /// Repeats that the last spike of the stream lies in, each with that spike's bin. No watermark says that recording
    /// stopped before their end, so they may be complete.
    /// </summary>
    public required IReadOnlyList<(Repeat Repeat, int LastBin)> Doubtful { get; init; }

    /// <summary>Closed repeats with a silent stretch of bins in which a sender may have been away.</summary>
    public required IReadOnlyList<(RepeatKey Key, Range Bins)> Silences { get; init; }

    /// <summary>Closed repeats that late spikes belong to.</summary>
    public required IReadOnlyList<RepeatKey> Incomplete { get; init; }

    /// <summary>Repeats that the stream ended before.</summary>
    public required IReadOnlyList<RepeatKey> Unfinished { get; init; }
}

/// <summary>Tells whole repeats from those that a hole or the end of the stream cut into.</summary>
internal sealed class RepeatCloser(ExperimentConfig config)
{
    private const long NoEndYet = long.MaxValue;

    private readonly long allowedLateness = BinGrid.Ticks(config.ClockRate, config.AllowedLateness);
    private readonly List<RepeatWindow> closed = [];
    private readonly List<(long Start, long End)> holes = [];
    private readonly List<(long Start, long End)> silences = [];

    // Late spikes may come before their repeat's onset, or while it overlaps one that has closed.
    private readonly Queue<(long Arrived, LateSpikes Spikes)> late = [];
    private readonly long lateMemory =
        config.Kinds().Max(stimulus => BinGrid.Ticks(config.ClockRate, stimulus.Duration))
        + BinGrid.Ticks(config.ClockRate, config.OnsetLateness);

    // The stretches of time in which lost batches may have had spikes.
    private readonly List<(long Start, long End)> gaps = [];

    public ClosedRepeats Close(BinnedBatch binned)
    {
        var (aligned, batch, time) = (binned.Aligned, binned.Aligned.Batch, binned.Aligned.After);
        FollowGaps(aligned);
        List<RepeatWindow> cut = [];
        foreach (var (start, end, certain) in batch.Holes)
        {
            var hole = (start ?? aligned.Before.Now, end);
            (certain ? holes : silences).Add(hole);
            cut.AddRange(certain ? closed.Where(window => Overlap(window, hole)) : []);
        }

        Repeat[] done = [.. binned.Ended, .. binned.LeftOpen];
        cut.AddRange(done.Select(repeat => repeat.Window).Where(IsCut));
        closed.AddRange(binned.Ended.Select(repeat => repeat.Window));
        bool MayBeComplete(Repeat repeat) => !time.EndIsKnown && repeat.Window.Contains(time.Newest);

        return new(batch.AllUnits, aligned.Spikes)
        {
            Stimuli = batch.RepeatCounts.Count,
            Announced = batch.Onsets,
            Closed = binned.Ended,
            Aborted = [.. batch.Aborted, .. cut.Select(window => window.Key)],
            Silences = [.. done.SelectMany(SilencesIn)],
            Incomplete = [.. LackingLateSpikes(binned).Select(window => window.Key)],
            TooLate = aligned.TooLate,
            Doubtful = [.. binned.LeftOpen.Where(MayBeComplete).Select(repeat => (repeat, repeat.BinOf(time.Newest)))],
            Unfinished = [.. binned.LeftOpen.Where(repeat => !MayBeComplete(repeat)).Select(repeat => repeat.Key)],
        };
    }

    // A gap starts at stream time, and has no end until a later batch shows how far the clock has got.
    private void FollowGaps(AlignedBatch aligned)
    {
        if (aligned.Batch.AfterGap && gaps is not [.., (_, NoEndYet)])
        {
            gaps.Add((aligned.Before.Now, NoEndYet));
        }

        if (gaps is [.., (var start, NoEndYet)] && (aligned.Batch.NewestSpike ?? aligned.Batch.Watermark) is not null)
        {
            gaps[^1] = (start, aligned.After.Newest + allowedLateness);
        }
    }

    private static bool Overlap(RepeatWindow window, (long Start, long End) stretch) =>
        window.End > stretch.Start && window.Onset < stretch.End;

    private bool IsCut(RepeatWindow window) =>
        holes.Exists(hole => Overlap(window, hole))
        || gaps.Exists(gap => window.End > gap.Start && window.Onset <= gap.End);

    // The bins at both ends may hold the spikes that bound the silence.
    private IEnumerable<(RepeatKey Key, Range Bins)> SilencesIn(Repeat repeat) =>
        from silence in silences
        where Overlap(repeat.Window, silence)
        let firstBin = repeat.BinOf(Math.Max(silence.Start, repeat.Window.Onset))
        let lastBin = repeat.BinOf(Math.Min(silence.End, repeat.Window.End - 1))
        let first = repeat.IsSilent(firstBin) ? firstBin : firstBin + 1
        let end = repeat.IsSilent(lastBin) ? lastBin + 1 : lastBin
        where first < end && Enumerable.Range(first, end - first).All(repeat.IsSilent)
        select (repeat.Key, first..end);

    private List<RepeatWindow> LackingLateSpikes(BinnedBatch binned)
    {
        var (ticks, now) = (binned.Aligned.Late, binned.Aligned.After.Now);
        List<RepeatWindow> lacking =
        [
            .. binned
                .Ended.Select(repeat => repeat.Window)
                .Where(window => late.Any(earlier => earlier.Spikes.FallIn(window))),
        ];
        if (ticks.Length > 0)
        {
            var spikes = new LateSpikes(ticks, ticks.Min(), ticks.Max());
            lacking.AddRange(closed.Where(spikes.FallIn));
            late.Enqueue((now, spikes));
        }

        while (late.TryPeek(out var oldest) && oldest.Arrived + lateMemory < now)
        {
            late.Dequeue();
        }

        return lacking;
    }

    private sealed record LateSpikes(long[] Ticks, long First, long Last)
    {
        public bool FallIn(RepeatWindow window) =>
            First < window.End && Last >= window.Onset && Ticks.Any(window.Contains);
    }
}
