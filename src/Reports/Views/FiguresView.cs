using NoiseSynergy.Streaming.Evaluation.Details;

namespace NoiseSynergy.Reports.Views;

/// <summary>
/// Synergy against group size and against history length, by the chain estimate, which holds for all groups alike.
/// </summary>
internal static class FiguresView
{
    public static object Of(PopulationDetails details) =>
        new
        {
            details.Selection.BinSeconds,
            details.Warnings,
            Groups = details
                .Groups.Select(group => new
                {
                    Size = group.Units.Count,
                    Synergy = group.Estimate.Chain?.NoiseSynergy.Value,
                })
                .ToArray(),
            History = details
                .History.Select(history => new
                {
                    history.Unit,
                    history.NoiseAutocorrelation,
                    history.StimulusAutocorrelation,
                    Windows = history
                        .Windows.Select(window => new
                        {
                            window.Length,
                            Synergy = window.Estimate.Chain?.NoiseSynergy.Value,
                        })
                        .ToArray(),
                })
                .ToArray(),
        };
}
