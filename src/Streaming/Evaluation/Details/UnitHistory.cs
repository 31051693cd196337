using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation.Details;

/// <summary>The estimate for windows of this many consecutive bins.</summary>
internal sealed record HistoryWindow(int Length, Estimate Estimate);

/// <summary>
/// One unit's spiking history taken as a population (the paper's figure 4). Autocorrelations start at a lag of one bin.
/// </summary>
internal sealed record UnitHistory(
    string Unit,
    IReadOnlyList<HistoryWindow> Windows,
    IReadOnlyList<double> StimulusAutocorrelation,
    IReadOnlyList<double> NoiseAutocorrelation
)
{
    private const int MostUnits = 64;

    private static readonly int[] Lengths = [1, 2, 3, 4, 6, 8, 12, 16];

    /// <summary>For the named units or, if there are none, the six most informative.</summary>
    public static IReadOnlyList<UnitHistory> Of(
        Selection selection,
        IReadOnlyList<UnitSummary> units,
        IReadOnlyList<string> named,
        Workers workers
    )
    {
        List<string> names = [.. units.Select(unit => unit.Name)];
        if (named.Count > MostUnits || named.Except(names).Any())
        {
            throw Refuse.Invalid(
                $"history_units must be at most {MostUnits} of the population's units, which are {Names.List(names)}."
            );
        }

        var chosen =
            named.Count > 0
                ? named
                :
                [
                    .. units
                        .OrderByDescending(unit => unit.Information)
                        .Take(6)
                        .Select(unit => unit.Name)
                        .Order(Names.Order),
                ];

        // A window needs the stimulus to be a good deal longer than itself, or few positions are left.
        int[] lengths =
        [
            .. Lengths.Where(length =>
                length == 1 || 2 * length <= selection.Stimuli.Min(stimulus => stimulus.Accumulator.Bins)
            ),
        ];
        var options = new EstimatorOptions
        {
            Shrinkage = selection.Input.Config.Analysis.Shrinkage,
            Intervals = false,
            Rough = true,
        };
        return workers.Map(chosen.Count, u =>
        {
            Responses Window(int length) =>
                (
                    selection with
                    {
                        Units = [selection.Units[names.IndexOf(chosen[u])]],
                        History = length,
                    }
                ).ToResponses();
            var pairs = new PairStatistics(Window(lengths[^1]), plugIn: false, workers);
            double[] ByLag(float[] values) =>
                [.. Enumerable.Range(1, lengths[^1] - 1).Select(lag => (double)values[PairStatistics.Index(lag, 0)])];
            return new UnitHistory(
                chosen[u],
                [
                    .. lengths.Select(length => new HistoryWindow(
                        length,
                        Estimator.Estimate(Window(length), options, workers)
                    )),
                ],
                ByLag(pairs.Stimulus),
                ByLag(pairs.Noise)
            );
        });
    }
}
