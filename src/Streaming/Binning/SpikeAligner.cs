using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>
/// Brings spikes and onsets together, whichever came first, and ends each repeat when stream time passes it.
/// </summary>
internal sealed class SpikeAligner
{
    private readonly Func<int, long> lengthOf;
    private readonly Func<int, long> shiftOf;
    private readonly OpenRepeats open;
    private readonly StreamClock clock;
    private readonly HeldSpikes held;
    private readonly List<SpikeRun> runs = [];

    // Ended repeats whose spikes are still held, and so already counted as binned.
    private readonly List<RepeatWindow> lately = [];
    private BinnedSpikes counts;
    private long closedUntil = long.MinValue;

    public SpikeAligner(ExperimentConfig config)
    {
        var grid = new BinGrid(config.ClockRate, config.Analysis.Bin);
        long Length(Stimulus stimulus) => grid.Length(grid.Bins(stimulus.Duration));
        (lengthOf, shiftOf) = (config.ByStimulus(Length), config.ByStimulus(config.OnsetShift));
        open = new(config.Kinds().Max(Length));
        clock = new(BinGrid.Ticks(config.ClockRate, config.AllowedLateness));
        held = new(BinGrid.Ticks(config.ClockRate, config.OnsetLateness));
    }

    public AlignedBatch Align(AdmittedBatch batch)
    {
        // Not before now, since the last batch's runs may have pointed into what is forgotten.
        runs.Clear();
        var before = clock.Time;
        held.ForgetOld(before.Now);

        var tooLate = Array.FindAll(batch.Onsets, key => key.Onset + shiftOf(key.Stimulus) <= held.Forgotten);
        var claimed = batch.Onsets.Except(tooLate).Sum(Open);

        var timely = new SpikeColumns(batch.Units, batch.Ticks, batch.TickRange.First, batch.TickRange.Last).From(
            closedUntil
        );
        var inside = open.Split(timely, runs);
        long[] late =
            timely.Ticks.Length < batch.Ticks.Length ? [.. batch.Ticks.Where(tick => tick < closedUntil)] : [];
        counts = new(counts.Accepted + batch.Ticks.Length, counts.Binned + claimed + inside, counts.Late + late.Length);
        held.Add(timely);

        clock.Advance(batch);
        return new(batch, before, clock.Time, counts)
        {
            Runs = runs,
            Ended = End(batch.IsLast ? clock.Time.Newest : clock.Time.Now),
            Interrupted = batch.IsLast ? [.. open.All] : [],
            Late = late,
            TooLate = tooLate,
        };
    }

    /// <summary>Returns how many of the held spikes it is the first repeat to claim.</summary>
    private long Open(RepeatKey key)
    {
        var onset = key.Onset + shiftOf(key.Stimulus);
        var window = new RepeatWindow(key, onset, onset + lengthOf(key.Stimulus));
        bool Overlaps(RepeatWindow other) => other.Onset < window.End && other.End > window.Onset;

        RepeatWindow[]? others = null;
        var claimed = 0L;
        foreach (var spikes in held.Overlapping(window))
        {
            others ??= [.. lately.Concat(open.All).Where(Overlaps)];
            runs.Add(new(window, spikes, 0, spikes.Ticks.Length));
            foreach (var tick in spikes.Ticks.Span)
            {
                claimed += window.Contains(tick) && !AnyContains(others, tick) ? 1 : 0;
            }
        }

        open.Add(window);
        return claimed;
    }

    private static bool AnyContains(RepeatWindow[] windows, long tick)
    {
        foreach (var window in windows)
        {
            if (window.Contains(tick))
            {
                return true;
            }
        }

        return false;
    }

    private RepeatWindow[] End(long now)
    {
        var ended = open.RemoveEnded(now);
        if (ended.Length > 0)
        {
            closedUntil = Math.Max(closedUntil, ended.Max(window => window.End));
            lately.AddRange(ended);
            lately.RemoveAll(window => window.End <= held.Forgotten);
        }

        return ended;
    }
}
