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
)
{
    // These are of the analysis that it was binned for, which lags behind a change.
    public bool KeepsCounts { get; init; }

    public bool Realigns { get; init; }
}

/// <summary>The state of the pipeline after some batch. Immutable.</summary>
internal sealed record Snapshot(Accumulated Data, ImmutableList<int> Announced, BinnedSpikes Spikes)
{
    // A silent tail of this few firings changes nothing whether it is real or not.
    private const int FewAtTheEnd = 10;

    // When a sender has been away there is cause for doubt. Chance leaves this many out one time in twenty.
    private const int FewWhileAway = 3;

    /// <summary>Repeats that will never close, since their onsets came too late.</summary>
    public ImmutableList<RepeatKey> TooLate { get; private init; } = [];

    /// <summary>Repeats that will never close, since the data ended first.</summary>
    public ImmutableList<RepeatKey> Unfinished { get; private init; } = [];

    /// <summary>Closed repeats that lack late spikes.</summary>
    public ImmutableHashSet<RepeatKey> Incomplete { get; private init; } = [];

    /// <summary>Why binning has stopped, if it has.</summary>
    public string? Suspension { get; init; }

    /// <summary>The spikes accepted since then.</summary>
    public long Unbinned { get; init; }

    /// <summary>The bins of a stimulus, by its index, whether it has been named yet or not.</summary>
    public required Func<int, int> BinsOf { get; init; }

    public static Snapshot Empty(ExperimentConfig config)
    {
        var grid = new BinGrid(config.ClockRate, config.Analysis.Bin);
        var none = new Snapshot(
            new(grid.Width, UnitTable.Of(config).Units, [], [])
            {
                KeepsCounts = config.Analysis.Counts,
                Realigns = config.Analysis.Realign,
            },
            [],
            default
        )
        {
            BinsOf = config.ByStimulus(stimulus => grid.Bins(stimulus.Duration)),
        };
        return none.WithStimuli(config.Stimuli.Count);
    }

    public IEnumerable<StimulusProgress> Progress(IReadOnlyList<Stimulus> stimuli)
    {
        var aborted = Data
            .Aborted.Where(key => Data.Stimuli[key.Stimulus].NumberOf(key.Onset) > 0)
            .ToLookup(key => key.Stimulus);
        var lost = TooLate.Concat(Unfinished).ToLookup(key => key.Stimulus);
        foreach (var (s, announced) in Announced.Index())
        {
            var (closed, unusable) = (Data.Stimuli[s].Repeats.Count, aborted[s].Count());
            var dropped = lost[s].Count();
            yield return new(stimuli[s].Name, closed - unusable, announced - closed - dropped, unusable, dropped);
        }
    }

    public Snapshot Add(ClosedRepeats step)
    {
        if (step.Stimuli > Announced.Count)
        {
            return WithStimuli(step.Stimuli).Add(step);
        }

        var stimuli = step.Closed.Aggregate(Data.Stimuli, With);
        bool CouldBeSilent(StimulusAccumulator earlier, int s, Range bins, int few) =>
            earlier.CouldBeSilent(bins, few, onset =>
                !Data.Aborted.Contains(new(s, onset)) && !Incomplete.Contains(new(s, onset))
            );
        List<RepeatKey> unfinished = [.. step.Unfinished];
        foreach (var (repeat, lastBin) in step.Doubtful)
        {
            if (CouldBeSilent(stimuli[repeat.Key.Stimulus], repeat.Key.Stimulus, (lastBin + 1).., FewAtTheEnd))
            {
                stimuli = With(stimuli, repeat);
            }
            else
            {
                unfinished.Add(repeat.Key);
            }
        }

        var deserted = step.Silences.Where(one =>
            !CouldBeSilent(Data.Stimuli[one.Key.Stimulus], one.Key.Stimulus, one.Bins, FewWhileAway)
        );
        var aborted = Data.Aborted.Union(step.Aborted.Concat(deserted.Select(one => one.Key)));
        var data = Data with { Units = step.Units, Stimuli = stimuli, Aborted = aborted };
        var announced = step.Announced.Aggregate(Announced, (all, key) =>
            all.SetItem(key.Stimulus, all[key.Stimulus] + 1)
        );
        return this with
        {
            Data = data == Data ? Data : data,
            Announced = announced,
            Spikes = step.Spikes,
            TooLate = TooLate.AddRange(step.TooLate),
            Unfinished = Unfinished.AddRange(unfinished),
            Incomplete = Incomplete.Union(step.Incomplete),
        };
    }

    private static ImmutableList<StimulusAccumulator> With(ImmutableList<StimulusAccumulator> stimuli, Repeat repeat) =>
        stimuli.SetItem(repeat.Key.Stimulus, stimuli[repeat.Key.Stimulus].Add(repeat));

    private Snapshot WithStimuli(int count)
    {
        var added = Enumerable.Range(Announced.Count, count - Announced.Count);
        return this with
        {
            Data = Data with { Stimuli = Data.Stimuli.AddRange(added.Select(s => new StimulusAccumulator(BinsOf(s)))) },
            Announced = Announced.AddRange(added.Select(_ => 0)),
        };
    }
}
