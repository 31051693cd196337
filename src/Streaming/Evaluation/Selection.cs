using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// The data behind one estimate. Units are in the order of their names and repeats in that of their onsets, so that
/// nothing computed from it depends on the order in which events arrived.
/// </summary>
/// <param name="Input">What it was selected from.</param>
/// <param name="Population">Empty for all selected units.</param>
/// <param name="Stimulus">Empty when stimuli are pooled.</param>
/// <param name="Units">Indices into the experiment's units.</param>
/// <param name="Stimuli">The repeats of each stimulus.</param>
internal sealed record Selection(
    EvaluationInput Input,
    string Population,
    string Stimulus,
    IReadOnlyList<int> Units,
    IReadOnlyList<SelectedRepeats> Stimuli
)
{
    /// <summary>How many consecutive bins make one response.</summary>
    public int History { get; init; } = Input.Config.Analysis.History;

    /// <summary>The repeats of every stimulus, also of those that are not in <see cref="Stimuli"/>.</summary>
    public IReadOnlyList<SelectedRepeats> Shown { get; private init; } = Stimuli;

    public bool HasCounts => Input.Data.KeepsCounts;

    public int Trials => Stimuli.Sum(stimulus => stimulus.Repeats.Count);

    /// <summary>The number of stimulus values, without any history.</summary>
    public int Bins => Stimuli.Sum(stimulus => stimulus.Accumulator.Bins);

    public double BinSeconds => History * Input.Data.BinWidth.Nanoseconds / (double)Duration.PerSecond;

    /// <summary>The stimulus that has the fewest repeats, which is what a pooled estimate reports.</summary>
    public SelectedRepeats Scarcest => Stimuli.MinBy(stimulus => stimulus.Repeats.Count)!;

    public long WorkingBytes =>
        Model.MemoryBudget.Working(
            Units.Count * History,
            Stimuli.Select(stimulus => (stimulus.Accumulator.Bins, stimulus.Repeats.Count)),
            HasCounts
        );

    public long DecodingBytes =>
        Model.MemoryBudget.Decoding(
            Units.Count * History,
            Bins,
            Stimuli.Sum(stimulus => (long)stimulus.Accumulator.Bins * stimulus.Repeats.Count)
        );

    public double MultiSpikeShare
    {
        get
        {
            var (firing, crowded, units) = (0L, 0L, Units.ToArray());
            foreach (var repeat in Stimuli.SelectMany(stimulus => stimulus.Repeats))
            {
                foreach (var unit in units)
                {
                    (firing, crowded) = (firing + repeat.FiringOf(unit), crowded + repeat.CrowdedOf(unit));
                }
            }

            return firing == 0 ? 0 : (double)crowded / firing;
        }
    }

    /// <summary>One for each estimate of an update, in the same order.</summary>
    public static IEnumerable<Selection> All(EvaluationInput input)
    {
        var (analysis, stimuli, byName) = (input.Config.Analysis, SelectedRepeats.All(input), UnitsByName(input));
        var poolable = Poolable(stimuli);
        foreach (var population in analysis.Populations.Prepend(new("", analysis.Units)))
        {
            var wanted = population.Units.ToHashSet();
            int[] units =
            [
                .. byName
                    .Where(unit => wanted.Count == 0 || wanted.Contains(unit.Item.Name))
                    .Select(unit => unit.Index),
            ];
            if (stimuli.Length > 1)
            {
                yield return new(input, population.Name, "", units, poolable) { Shown = stimuli };
            }

            foreach (var stimulus in stimuli)
            {
                yield return new(input, population.Name, stimulus.Stimulus, units, [stimulus]) { Shown = stimuli };
            }
        }
    }

    /// <summary>All that are not excluded.</summary>
    public static (int Index, Model.Unit Item)[] UnitsByName(EvaluationInput input) =>
        [
            .. input
                .Data.Units.Index()
                .ExceptBy(input.Config.Analysis.ExcludedUnits, unit => unit.Item.Name)
                .OrderBy(unit => unit.Item.Name, Names.Order),
        ];

    public PopulationEstimate Labelled(Estimate estimate) =>
        new(Population, Stimulus, BinSeconds, History, MultiSpikeShare, estimate)
        {
            Stimuli = Stimuli.Count,
            Trials = Trials,
            Precision = Input.Config.Analysis.Precision,
        };

    /// <summary>Whether repeats were only added. One that is binned again is a new object.</summary>
    public bool GoesOnFrom(Selection before) =>
        ReferenceEquals(before.Input.Config, Input.Config)
        && before.Units.SequenceEqual(Units)
        && before.Stimuli.Select(each => each.Stimulus).SequenceEqual(Stimuli.Select(each => each.Stimulus))
        && before
            .Stimuli.Zip(Stimuli)
            .All(pair =>
                pair.First.Repeats.SequenceEqual(
                    pair.Second.Repeats.Take(pair.First.Repeats.Count),
                    ReferenceEqualityComparer.Instance
                )
            );

    /// <summary>The same units in other repeats, pooled.</summary>
    public Selection Over(SelectedRepeats[] stimuli) => this with { Stimuli = Poolable(stimuli), Shown = stimuli };

    /// <summary>[trial][unit]: the spikes in each whole repeat.</summary>
    public double[][] SpikeCounts(SelectedRepeats stimulus) =>
        [.. stimulus.Repeats.Select(repeat => Units.Select(unit => (double)repeat.SpikesOf(unit)).ToArray())];

    /// <summary>The sum of a unit's responses in one repeat.</summary>
    public double Firing(RepeatCounts repeat, int unit) => HasCounts ? repeat.SpikesOf(unit) : repeat.FiringOf(unit);

    public Model.Unit UnitAt(int selectedUnit) => Input.Data.Units[Units[selectedUnit]];

    /// <summary>The names of the estimator's units, each of which is one bin of a unit's history.</summary>
    public string NameOf(int column) =>
        UnitAt(column / History).Name + (History == 1 ? "" : FormattableString.Invariant($"+{column % History}"));

    /// <summary>Each unit's rate, and what it carries alone in one bin.</summary>
    public UnitSummary[] SummariseUnits()
    {
        var alone = Scarcest.Repeats.Count < 2 ? [] : SingleUnits.Of((this with { History = 1 }).ToResponses());
        var seconds = Input.Data.BinWidth.Seconds;
        return [.. alone.Select((unit, i) => new UnitSummary(UnitAt(i).Name, unit.Firing / seconds, unit.Information))];
    }

    /// <summary>Without the decoder or intervals and with few shuffles, for the many points of a figure.</summary>
    public Estimate RoughEstimate(Workers workers)
    {
        var options = new EstimatorOptions
        {
            Shrinkage = Input.Config.Analysis.Shrinkage,
            Methods = Methods.Resummed | Methods.Chain,
            Intervals = false,
            Rough = true,
        };
        return Estimator.Estimate(ToResponses(), options, workers);
    }

    /// <summary>Keeps each stimulus's repeats by their places in it.</summary>
    public Selection Between(int first, int end) =>
        this with
        {
            Stimuli = [.. Stimuli.Select(stimulus => stimulus.Where(index => index >= first && index < end))],
        };

    public Responses ToResponses() =>
        Units.Count * History <= Limits.Units
            ? new(Stimuli.Select(stimulus => WholeBins(stimulus).History(History)))
            : throw Refuse.OverLimit(
                $"{Units.Count} units with a history of {History} bins are more than "
                    + $"the limit of {Limits.Units}. Select fewer units."
            );

    public Raster ToRaster(SelectedRepeats stimulus) =>
        Realignment(stimulus) is { } timing
        && stimulus.Repeats.Select(timing.TakenOut).ToArray() is var shifts
        && shifts.Any(steps => steps != 0)
            ? stimulus.Accumulator.ToShifted(Units, stimulus.Repeats, shifts, HasCounts)
        : HasCounts ? stimulus.Accumulator.ToCounts(Units, stimulus.Repeats)
        : stimulus.Accumulator.ToRaster(Units, stimulus.Repeats);

    private RepeatTiming? Realignment(SelectedRepeats stimulus) => Input.Data.Realigns ? stimulus.Timing() : null;

    // A shifted repeat has no spikes at one end, and that shared silence would pass for noise correlation.
    private Raster WholeBins(SelectedRepeats stimulus)
    {
        var raster = ToRaster(stimulus);
        var (first, count) = (Realignment(stimulus)?.WholeBins ?? ..).GetOffsetAndLength(raster.Bins);
        return count < raster.Bins && count >= History
            ? raster.SelectBins([.. Enumerable.Range(first, count)])
            : raster;
    }

    // An estimate needs 2 repeats and an answer 4. Among many trials, a few rare stimuli must not hold that back.
    private static SelectedRepeats[] Poolable(SelectedRepeats[] stimuli)
    {
        SelectedRepeats[] With(int repeats) => Array.FindAll(stimuli, stimulus => stimulus.Repeats.Count >= repeats);
        var (estimable, answerable) = (
            With(Estimator.FewestRepeats),
            With(Estimators.Decoding.DecoderEstimator.FewestRepeats)
        );
        var ofTrials = stimuli.All(stimulus => stimulus.Accumulator.Bins == 1);
        return ofTrials && answerable.Length > Math.Max(1, estimable.Length / 2) ? answerable
            : estimable.Length > 0 ? estimable
            : stimuli;
    }
}
