using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// The analyses that take each repeat as one trial, with every unit's spike count in it, whatever the response and
/// the bins are.
/// </summary>
internal static class TrialAnalyses
{
    /// <summary>[stimulus][trial][unit] for one side, without stimuli that have no trial.</summary>
    public static double[][][] Side(Selection selection, string pattern) =>
        [
            .. Shown(selection)
                .Where(stimulus => StimulusPair.Matches(pattern, stimulus.Stimulus))
                .Select(selection.SpikeCounts),
        ];

    public static bool IsOfTwoStimuli(this StimulusPair pair, ExperimentConfig config) =>
        config.Stimuli.Count(stimulus =>
            StimulusPair.Matches(pair.First, stimulus.Name) || StimulusPair.Matches(pair.Second, stimulus.Name)
        ) == 2;

    /// <summary>Null unless the experiment is one of trials, and two of its stimuli have enough.</summary>
    public static Tuning? Tuning(Selection selection, Workers workers)
    {
        SelectedRepeats[] shown =
        [
            .. Shown(selection).Where(stimulus => stimulus.Repeats.Count >= Confusion.FewestTrials),
        ];
        if (!selection.Source.SetUp.IsOfTrials || shown.Length < 2 || selection.Units.Count == 0)
        {
            return null;
        }

        double[][][] counts = [.. shown.Select(selection.SpikeCounts)];
        double[] seconds =
        [
            .. shown.Select(stimulus => stimulus.Accumulator.Bins * selection.Source.Data.BinWidth.Seconds),
        ];
        TuningCurve Curve(int unit)
        {
            (double Mean, double Variance)[] ofStimuli =
            [
                .. counts.Select((trials, s) => trials.Select(trial => trial[unit] / seconds[s]).MeanVariance()),
            ];
            return new(
                selection.UnitAt(unit).Name,
                [.. ofStimuli.Select(rate => rate.Mean)],
                [.. ofStimuli.Select((rate, s) => Math.Sqrt(rate.Variance / counts[s].Length))]
            );
        }

        // A unit without noise is as selective as one can be, unless it is always the same.
        static double Selectivity(TuningCurve curve) =>
            curve.Rates.Variance() / (curve.Errors.Average(error => error * error) + double.Epsilon);
        return new(
            [.. shown.Select(stimulus => stimulus.Stimulus)],
            [.. Enumerable.Range(0, selection.Units.Count).Select(Curve).OrderByDescending(Selectivity)]
        )
        {
            Confusion = seconds.Distinct().Count() == 1 ? Confusion.Of(counts, workers) : [],
        };
    }

    // In the order of their names, so that nothing depends on which came first.
    private static IEnumerable<SelectedRepeats> Shown(Selection selection) =>
        selection
            .Shown.Where(stimulus => stimulus.Repeats.Count > 0)
            .OrderBy(stimulus => stimulus.Stimulus, Names.Order);

    public static Discrimination Discriminate(Selection selection, StimulusPair pair, bool intervals, Workers workers)
    {
        var config = selection.Source.SetUp;
        var (first, second) = (Side(selection, pair.First), Side(selection, pair.Second));
        var found = new Discrimination(selection.Population, pair.First, pair.Second)
        {
            FirstTrials = first.Sum(trials => trials.Length),
            SecondTrials = second.Sum(trials => trials.Length),
        };
        var fewest = Math.Min(found.FirstTrials, found.SecondTrials);
        var lack =
            selection.Units.Count == 0 ? "There are no units to analyse."
            : fewest < Accuracies.FewestTrials ? Invariant($"It needs {Accuracies.FewestTrials} trials on each side.")
            : null;
        if ((pair.Fault(config.Stimuli) ?? lack) is { } reason)
        {
            return found with { Note = reason };
        }

        Measurement? Shown(Measurement? of) => of is null || intervals ? of : of.Bare();
        var accuracies = Accuracies.Of(first, second, workers);
        var ofTwo = pair.IsOfTwoStimuli(config);
        var fisher =
            ofTwo && fewest >= FisherInformation.FewestTrials
                ? FisherInformation.Of(first[0], second[0], workers)
                : null;
        return found with
        {
            Accuracy = Shown(accuracies.Real),
            ShuffledAccuracy = Shown(accuracies.Shuffled),
            IndependentDecoderAccuracy = Shown(accuracies.IndependentDecoder),
            DPrimeSquared = Shown(fisher?.Real),
            ShuffledDPrimeSquared = Shown(fisher?.Shuffled),
            DPrimeSquaredIsFloor = fisher is { IsFloor: true, Real: not null },
            Note = fisher switch
            {
                { Real: null } => "d'² has no value: the noise correlations of these units have no inverse.",
                { IsFloor: true } => "d'² is a floor: the trials are too few for these units, so it is "
                    + "taken along a few directions chosen on other trials.",
                null when ofTwo => Invariant($"d'² needs {FisherInformation.FewestTrials} trials of each stimulus."),
                _ => "",
            },
        };
    }
}

internal sealed record Discriminability(Selection Of, StimulusPair Pair, bool Intervals) : Node<Discrimination>
{
    protected override Discrimination Compute(Computation computation) =>
        TrialAnalyses.Discriminate(Of, Pair, Intervals, computation.Workers);
}

internal sealed record TuningCurves(Selection Of) : Node<Tuning?>
{
    protected override Tuning? Compute(Computation computation) => TrialAnalyses.Tuning(Of, computation.Workers);
}
