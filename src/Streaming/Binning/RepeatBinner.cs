using System.Collections.Immutable;
using System.Runtime.InteropServices;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>What became of the spikes of accepted batches.</summary>
internal readonly record struct BinnedSpikes(long Accepted, long Binned, long Late);

/// <summary>What one batch, or the end of the stream, changed.</summary>
internal sealed record BinningStep(ImmutableList<Unit> Units, BinnedSpikes Spikes)
{
    public IReadOnlyList<RepeatKey> Announced { get; init; } = [];

    public IReadOnlyList<Repeat> Closed { get; init; } = [];

    public IReadOnlyList<RepeatKey> Aborted { get; init; } = [];

    /// <summary>Repeats whose onset came after their spikes were forgotten.</summary>
    public IReadOnlyList<RepeatKey> TooLate { get; init; } = [];

    /// <summary>Set at the end of the stream only.</summary>
    public StreamEnd? End { get; init; }
}

/// <summary>The repeats that had not closed when the stream ended.</summary>
/// <param name="Doubtful">
/// Those that may be complete: no watermark says that recording stopped before their end. Each has the bin of the last
/// spike.
/// </param>
/// <param name="Unfinished">Those that cannot be complete.</param>
internal sealed record StreamEnd(
    IReadOnlyList<(Repeat Repeat, int LastBin)> Doubtful,
    IReadOnlyList<RepeatKey> Unfinished
);

/// <summary>Aligns spikes to onsets, bins them, and closes each repeat when stream time passes its end.</summary>
internal sealed class RepeatBinner
{
    private readonly BinGrid grid;
    private readonly int[] bins;
    private readonly long longest;
    private readonly StreamClock clock;
    private readonly HeldSpikes held;
    private readonly Gaps gaps;

    // By onset.
    private readonly List<Repeat> open = [];

    // Closed repeats whose spikes are still held, and so already counted as binned.
    private readonly List<(long Onset, long End)> lately = [];

    private ImmutableList<Unit> units;
    private BinnedSpikes spikes;
    private long closedUntil = long.MinValue;

    public RepeatBinner(ExperimentConfig config)
    {
        grid = new(config.ClockRate, config.Analysis.BinWidth);
        bins = [.. config.Stimuli.Select(stimulus => grid.Bins(stimulus.Duration))];
        longest = grid.Length(bins.Max());
        clock = new(BinGrid.Ticks(config.ClockRate, config.AllowedLateness));
        gaps = new(BinGrid.Ticks(config.ClockRate, config.AllowedLateness));
        held = new(BinGrid.Ticks(config.ClockRate, config.OnsetLateness));
        units = Roster.Start(config).Units;
    }

    public BinningStep Add(AdmittedBatch batch)
    {
        units = batch.AllUnits;
        RepeatKey[] cutShort = batch.AfterReset ? [.. open.Select(repeat => repeat.Key)] : [];
        gaps.Begin(batch, clock.Now);
        RepeatKey[] tooLate = [.. batch.Onsets.Where(key => key.Onset <= held.Forgotten)];
        foreach (var key in batch.Onsets.Except(tooLate))
        {
            Open(new(key, bins[key.Stimulus], grid));
        }

        var timely = SpikeColumns.Of(batch.Units, batch.Ticks).From(closedUntil);
        spikes = new(
            spikes.Accepted + batch.Ticks.Length,
            spikes.Binned + Bin(timely),
            spikes.Late + batch.Ticks.Length - timely.Ticks.Length
        );
        clock.Advance(batch);
        gaps.Follow(batch, clock.Newest);
        held.Add(timely, clock.Now);
        var closed = Close(clock.Now);
        return new(units, spikes)
        {
            Announced = batch.Onsets,
            Closed = closed,
            Aborted = [.. batch.Aborted, .. cutShort, .. gaps.Spoiled(closed)],
            TooLate = tooLate,
        };
    }

    public BinningStep Finish()
    {
        var closed = Close(clock.Newest);
        var doubtful = open.ToLookup(repeat => !clock.EndIsKnown && repeat.Contains(clock.Newest));
        var end = new StreamEnd(
            [.. doubtful[true].Select(repeat => (repeat, grid.BinOf((ulong)(clock.Newest - repeat.Onset))))],
            [.. doubtful[false].Select(repeat => repeat.Key)]
        );
        return new(units, spikes)
        {
            Closed = closed,
            Aborted = [.. gaps.Spoiled(closed.Concat(open))],
            End = end,
        };
    }

    private void Open(Repeat repeat)
    {
        (long Onset, long End)[]? others = null;
        foreach (var batch in held.Overlapping(repeat))
        {
            others ??=
            [
                .. lately
                    .Concat(open.Select(other => (other.Onset, other.End)))
                    .Where(other => other.Onset < repeat.End && other.End > repeat.Onset),
            ];
            for (var i = 0; i < batch.Ticks.Length; i++)
            {
                if (repeat.Contains(batch.Ticks[i]))
                {
                    repeat.Add(batch.Units[i], batch.Ticks[i]);
                    spikes = spikes with { Binned = spikes.Binned + (AnyContains(others, batch.Ticks[i]) ? 0 : 1) };
                }
            }
        }

        open.Insert(StartedBy(repeat.Onset), repeat);

        static bool AnyContains((long Onset, long End)[] repeats, long tick)
        {
            foreach (var (onset, end) in repeats)
            {
                if (tick >= onset && tick < end)
                {
                    return true;
                }
            }

            return false;
        }
    }

    private int Bin(SpikeColumns batch)
    {
        var repeats = CollectionsMarshal.AsSpan(open);
        var ticks = batch.Ticks.Span;
        var fired = batch.Units.Span;
        var (binned, started) = (0, 0);
        for (var i = 0; i < ticks.Length; i++)
        {
            var tick = ticks[i];
            if (
                (started > 0 && repeats[started - 1].Onset > tick)
                || (started < repeats.Length && repeats[started].Onset <= tick)
            )
            {
                started = StartedBy(tick);
            }

            var inside = 0;
            for (var r = started - 1; r >= 0 && repeats[r].Onset + longest > tick; r--)
            {
                if (tick < repeats[r].End)
                {
                    repeats[r].Add(fired[i], tick);
                    inside = 1;
                }
            }

            binned += inside;
        }

        return binned;
    }

    /// <summary>The number of open repeats that start at or before a tick.</summary>
    private int StartedBy(long tick)
    {
        var (low, high) = (0, open.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = open[middle].Onset <= tick ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private Repeat[] Close(long now)
    {
        Repeat[] closed = [.. open.Take(StartedBy(now)).Where(repeat => repeat.End <= now)];
        if (closed.Length > 0)
        {
            open.RemoveAll(repeat => repeat.End <= now);
            closedUntil = Math.Max(closedUntil, closed.Max(repeat => repeat.End));
            lately.AddRange(closed.Select(repeat => (repeat.Onset, repeat.End)));
            lately.RemoveAll(repeat => repeat.End <= held.Forgotten);
        }

        return closed;
    }
}
