using NoiseSynergy.Estimators;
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

    // As many lines as one chart can tell apart.
    private const int UsualUnits = 6;

    private static readonly int[] Lengths = [1, 2, 3, 4, 6, 8, 12, 16];

    /// <summary>For the named units or, if there are none, the six most informative.</summary>
    public static IReadOnlyList<UnitHistory> Of(
        Selection selection,
        IReadOnlyList<UnitSummary> units,
        IReadOnlyList<string> named,
        double? shrinkage,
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

        var best = units.OrderByDescending(unit => unit.Information).Take(UsualUnits).Select(unit => unit.Name);
        var chosen = named.Count > 0 ? named : [.. best.Order(Names.Order)];
        Selection Alone(string name) => selection with { Units = [selection.Units[names.IndexOf(name)]] };
        return workers.Map(chosen.Count, u => Of(chosen[u], Alone(chosen[u]), shrinkage, workers));
    }

    private static UnitHistory Of(string name, Selection unit, double? shrinkage, Workers workers)
    {
        // A window needs the stimulus to be a good deal longer than itself, or few positions are left.
        var bins = unit.Stimuli.Min(stimulus => stimulus.Accumulator.Bins);
        var lengths = Array.FindAll(Lengths, length => length == 1 || 2 * length <= bins);
        HistoryWindow Window(int length) =>
            new(length, (unit with { History = length }).RoughEstimate(shrinkage, workers));

        var pairs = new PairStatistics((unit with { History = lengths[^1] }).ToResponses(), plugIn: false, workers);
        int[] byLag = [.. Enumerable.Range(1, lengths[^1] - 1).Select(lag => PairStatistics.Index(lag, 0))];
        double[] ByLag(float[] values) => [.. byLag.Select(at => (double)values[at])];
        return new(name, [.. lengths.Select(Window)], ByLag(pairs.Stimulus), ByLag(pairs.Noise));
    }
}
