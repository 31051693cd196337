using System.Collections.Immutable;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>What one batch changed.</summary>
internal sealed record ClosedRepeats(ImmutableList<Unit> Units, BinnedSpikes Spikes)
{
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

    /// <summary>Repeats that the stream ended before.</summary>
    public required IReadOnlyList<RepeatKey> Unfinished { get; init; }
}

/// <summary>Tells whole repeats from those that lost batches, a reset or the end of the stream cut into.</summary>
internal sealed class RepeatCloser(ExperimentConfig config)
{
    private const long NoEndYet = long.MaxValue;

    private readonly long allowedLateness = BinGrid.Ticks(config.ClockRate, config.AllowedLateness);

    // The stretches of time in which lost batches may have had spikes.
    private readonly List<(long Start, long End)> gaps = [];

    public ClosedRepeats Close(BinnedBatch binned)
    {
        var (aligned, batch, time) = (binned.Aligned, binned.Aligned.Batch, binned.Aligned.After);
        FollowGaps(aligned);
        var cutShort = batch.AfterReset ? aligned.Interrupted : [];
        var inGaps = binned.Ended.Concat(binned.LeftOpen).Select(repeat => repeat.Window).Where(TouchesGap);
        bool MayBeComplete(Repeat repeat) => !time.EndIsKnown && repeat.Window.Contains(time.Newest);

        return new(batch.AllUnits, aligned.Spikes)
        {
            Announced = batch.Onsets,
            Closed = binned.Ended,
            Aborted = [.. batch.Aborted, .. cutShort.Concat(inGaps).Select(window => window.Key)],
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

    private bool TouchesGap(RepeatWindow window) =>
        gaps.Exists(gap => window.End > gap.Start && window.Onset <= gap.End);
}
