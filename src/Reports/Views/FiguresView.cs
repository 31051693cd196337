using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Evaluation.Details;

namespace NoiseSynergy.Reports.Views;

/// <summary>
/// Synergy against group size and against history length, by the chain estimate, which is quick enough for so many
/// points; and the breakdown.
/// </summary>
internal static class FiguresView
{
    public static object Of(PopulationDetails details)
    {
        var groups = details.Groups.Select(group => new { Size = group.Units.Count, Synergy = Of(group.Estimate) });
        var histories = details.History.Select(history => new
        {
            history.Unit,
            history.NoiseAutocorrelation,
            history.StimulusAutocorrelation,
            Windows = history.Windows.Select(window => new { window.Length, Synergy = Of(window.Estimate) }),
        });
        return new
        {
            details.Selection.BinSeconds,
            details.Warnings,
            Groups = groups.ToArray(),
            History = histories.ToArray(),
            details.Breakdown,
        };
    }

    private static double? Of(Estimate estimate) => estimate.Chain?.NoiseSynergy.Value;
}
