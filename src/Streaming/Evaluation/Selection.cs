using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// The data behind one estimate. Units are in the order of their names and repeats in that of their onsets, so that
/// nothing computed from it depends on the order in which events arrived.
/// </summary>
/// <param name="Source">What it was selected from.</param>
/// <param name="Population">Empty for all selected units.</param>
/// <param name="Stimulus">Empty when stimuli are pooled.</param>
/// <param name="Units">Indices into the experiment's units.</param>
/// <param name="Stimuli">The repeats of each stimulus.</param>
internal sealed record Selection(
    Source Source,
    string Population,
    string Stimulus,
    IReadOnlyList<int> Units,
    IReadOnlyList<SelectedRepeats> Stimuli
)
{
    /// <summary>How many consecutive bins make one response.</summary>
    public int History { get; init; } = 1;

    /// <summary>The repeats of every stimulus, also of those that are not in <see cref="Stimuli"/>.</summary>
    public IReadOnlyList<SelectedRepeats> Shown { get; private init; } = Stimuli;

    /// <summary>Its responses alone, so that it equals any other selection of them.</summary>
    public Selection Bare => new(Source, "", "", Units, Stimuli) { History = History };

    public bool HasCounts => Source.Data.KeepsCounts;

    public int Trials => Stimuli.Sum(stimulus => stimulus.Repeats.Count);

    /// <summary>The number of stimulus values, without any history.</summary>
    public int Bins => Stimuli.Sum(stimulus => stimulus.Bins);

    public double BinSeconds => History * Source.Data.BinWidth.Nanoseconds / (double)Duration.PerSecond;

    /// <summary>The stimulus that has the fewest repeats, which is what a pooled estimate reports.</summary>
    public SelectedRepeats Scarcest => Stimuli.MinBy(stimulus => stimulus.Repeats.Count)!;

    public long WorkingBytes =>
        Model.MemoryBudget.Working(
            Units.Count * History,
            Stimuli.Select(stimulus => (stimulus.Bins, stimulus.Repeats.Count)),
            HasCounts
        );

    public long Samples => Stimuli.Sum(stimulus => (long)stimulus.Bins * stimulus.Repeats.Count);

    public long DecodingBytes => Model.MemoryBudget.Decoding(Units.Count * History, Bins, Samples);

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
    public static IEnumerable<Selection> All(EvaluationInput input, SelectedRepeats[]? usable = null)
    {
        var (analysis, source, byName) = (input.Config.Analysis, input.Source, UnitsByName(input));
        var stimuli = Array.ConvertAll(usable ?? SelectedRepeats.Usable(input), each =>
            each.Last(analysis.LastRepeats)
        );
        var poolable = Poolable(stimuli, analysis.GivesAnswer());
        foreach (var population in analysis.Populations.Prepend(new("", analysis.Units)))
        {
            var wanted = population.Units.ToHashSet();
            int[] units =
            [
                .. byName
                    .Where(unit => wanted.Count == 0 || wanted.Contains(unit.Item.Name))
                    .Select(unit => unit.Index),
            ];
            var pooled = new Selection(source, population.Name, "", units, poolable)
            {
                Shown = stimuli,
                History = analysis.History,
            };
            if (stimuli.Length > 1)
            {
                yield return pooled;
            }

            foreach (var stimulus in stimuli)
            {
                yield return pooled with
                {
                    Stimulus = stimulus.Stimulus,
                    Stimuli = [stimulus],
                };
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

    public PopulationEstimate Described(Estimate estimate) =>
        new(Population, Stimulus, BinSeconds, History, MultiSpikeShare, estimate)
        {
            Stimuli = Stimuli.Count,
            Trials = Trials,
        };

    /// <summary>Equal if they hold the same under the same names, whatever else has been recorded since.</summary>
    public bool Equals(Selection? other) =>
        other is not null
        && (Population, Stimulus) == (other.Population, other.Stimulus)
        && Stimuli.SequenceEqual(other.Stimuli)
        && Shown.SequenceEqual(other.Shown)
        && ReadsLike(other);

    public override int GetHashCode() => HashCode.Combine(Units.Count, Units.Sum(), Trials, Stimuli[0], Stimuli[^1]);

    /// <summary>Whether repeats were only added. Realigning moves the earlier ones too.</summary>
    public bool GoesOnFrom(Selection before) =>
        !Source.Data.Realigns
        && Stimuli.Count == before.Stimuli.Count
        && Stimuli.Zip(before.Stimuli).All(pair => pair.First.StartsWith(pair.Second))
        && ReadsLike(before);

    /// <summary>The same units in other repeats, pooled.</summary>
    public Selection Over(SelectedRepeats[] stimuli) =>
        this with
        {
            Stimuli = Poolable(stimuli, forAnswer: true),
            Shown = stimuli,
        };

    /// <summary>[trial][unit]: the spikes in each whole repeat.</summary>
    public double[][] SpikeCounts(SelectedRepeats stimulus) =>
        [.. stimulus.Repeats.Select(repeat => Units.Select(unit => (double)repeat.SpikesOf(unit)).ToArray())];

    /// <summary>The sum of a unit's responses in one repeat.</summary>
    public double Firing(RepeatCounts repeat, int unit) => HasCounts ? repeat.SpikesOf(unit) : repeat.FiringOf(unit);

    public Model.Unit UnitAt(int selectedUnit) => Source.Data.Units[Units[selectedUnit]];

    /// <summary>The names of the estimator's units, each of which is one bin of a unit's history.</summary>
    public string NameOf(int column) =>
        UnitAt(column / History).Name + (History == 1 ? "" : FormattableString.Invariant($"+{column % History}"));

    /// <summary>Each unit's rate, and what it carries alone in one bin.</summary>
    public UnitSummary[] SummariseUnits(Workers workers)
    {
        var alone =
            Scarcest.Repeats.Count < 2 ? [] : SingleUnits.Of((this with { History = 1 }).ToResponses(), workers);
        var seconds = Source.Data.BinWidth.Seconds;
        return [.. alone.Select((unit, i) => new UnitSummary(UnitAt(i).Name, unit.Firing / seconds, unit.Information))];
    }

    /// <summary>Without the decoder or intervals and with few shuffles, for the many points of a figure.</summary>
    public Estimate RoughEstimate(double? shrinkage, Workers workers)
    {
        var options = new EstimatorOptions
        {
            Shrinkage = shrinkage,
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

    public Responses ToResponses() => new(ToRasters());

    public Raster[] ToRasters() =>
        Units.Count * History <= Limits.Units
            ? [.. Stimuli.Select(stimulus => WholeBins(stimulus).History(History))]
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

    private RepeatTiming? Realignment(SelectedRepeats stimulus) => Source.Data.Realigns ? stimulus.Timing : null;

    private bool ReadsLike(Selection other) =>
        (History, HasCounts, BinSeconds) == (other.History, other.HasCounts, other.BinSeconds)
        && Units.SequenceEqual(other.Units)
        && (
            Source.Data.Units == other.Source.Data.Units
            || Units.All(unit => Source.Data.Units[unit] == other.Source.Data.Units[unit])
        );

    // A shifted repeat has no spikes at one end, and that shared silence would pass for noise correlation.
    private Raster WholeBins(SelectedRepeats stimulus)
    {
        var raster = ToRaster(stimulus);
        var (first, count) = (Realignment(stimulus)?.WholeBins ?? ..).GetOffsetAndLength(raster.Bins);
        return count < raster.Bins && count >= History
            ? raster.SelectBins([.. Enumerable.Range(first, count)])
            : raster;
    }

    // An estimate needs 2 repeats and an answer 4. A few rare stimuli, or new ones, must not hold that back.
    private static SelectedRepeats[] Poolable(SelectedRepeats[] stimuli, bool forAnswer)
    {
        SelectedRepeats[] With(int repeats) => Array.FindAll(stimuli, stimulus => stimulus.Repeats.Count >= repeats);
        var (estimable, answerable) = (With(Estimator.FewestRepeats), With(DecoderSettings.FewestRepeats));
        var most = answerable.Length > Math.Max(1, estimable.Length / 2);
        var established = With(VerdictRules.FewestRepeats).Sum(stimulus => stimulus.Bins) > 1;
        return (forAnswer ? most || established : most && stimuli.All(stimulus => stimulus.Bins == 1)) ? answerable
            : estimable.Length > 0 ? estimable
            : stimuli;
    }
}
