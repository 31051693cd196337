using System.Collections.Immutable;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>Everything that estimates depend on. Two are equal only if nothing was added in between.</summary>
internal sealed record Accumulated(
    Duration BinWidth,
    ImmutableList<Unit> Units,
    ImmutableList<StimulusAccumulator> Stimuli,
    ImmutableHashSet<RepeatKey> Aborted
);

/// <summary>How many repeats of a stimulus were announced, and how many of those will never close.</summary>
internal readonly record struct RepeatTally(int Announced, int TooLate, int Unfinished);

/// <summary>The state of the pipeline after some batch. Immutable.</summary>
internal sealed record Snapshot(Accumulated Data, ImmutableList<RepeatTally> Tallies, BinnedSpikes Spikes)
{
    /// <summary>Why binning has stopped, if it has.</summary>
    public string? Suspension { get; init; }

    /// <summary>The spikes accepted since then.</summary>
    public long Unbinned { get; init; }

    public static Snapshot Empty(ExperimentConfig config)
    {
        var grid = new BinGrid(config.ClockRate, config.Analysis.BinWidth);
        var stimuli = config.Stimuli.Select(stimulus => new StimulusAccumulator(grid.Bins(stimulus.Duration)));
        var data = new Accumulated(grid.Width, UnitTable.Of(config).Units, [.. stimuli], []);
        return new(data, [.. new RepeatTally[config.Stimuli.Count]], default);
    }

    public IEnumerable<StimulusProgress> Progress(IReadOnlyList<Stimulus> stimuli)
    {
        var aborted = Data
            .Aborted.Where(key => Data.Stimuli[key.Stimulus].Has(key.Onset))
            .ToLookup(key => key.Stimulus);
        foreach (var (s, tally) in Tallies.Index())
        {
            var (closed, unusable) = (Data.Stimuli[s].Repeats.Count, aborted[s].Count());
            var dropped = tally.TooLate + tally.Unfinished;
            yield return new(stimuli[s].Name, closed - unusable, tally.Announced - closed - dropped, unusable, dropped);
        }
    }

    public Snapshot Add(ClosedRepeats step)
    {
        var stimuli = step.Closed.Aggregate(Data.Stimuli, With);
        List<RepeatKey> unfinished = [.. step.Unfinished];
        foreach (var (repeat, lastBin) in step.Doubtful)
        {
            if (stimuli[repeat.Key.Stimulus].CouldBeSilentAfter(lastBin))
            {
                stimuli = With(stimuli, repeat);
            }
            else
            {
                unfinished.Add(repeat.Key);
            }
        }

        var tallies = Count(Tallies, step.Announced, tally => tally with { Announced = tally.Announced + 1 });
        tallies = Count(tallies, step.TooLate, tally => tally with { TooLate = tally.TooLate + 1 });
        tallies = Count(tallies, unfinished, tally => tally with { Unfinished = tally.Unfinished + 1 });
        var data = Data with { Units = step.Units, Stimuli = stimuli, Aborted = Data.Aborted.Union(step.Aborted) };
        return new(data == Data ? Data : data, tallies, step.Spikes);
    }

    private static ImmutableList<StimulusAccumulator> With(ImmutableList<StimulusAccumulator> stimuli, Repeat repeat) =>
        stimuli.SetItem(repeat.Key.Stimulus, stimuli[repeat.Key.Stimulus].Add(repeat));

    private static ImmutableList<RepeatTally> Count(
        ImmutableList<RepeatTally> tallies,
        IEnumerable<RepeatKey> repeats,
        Func<RepeatTally, RepeatTally> add
    ) => repeats.Aggregate(tallies, (counted, key) => counted.SetItem(key.Stimulus, add(counted[key.Stimulus])));
}
