using NoiseSynergy.Streaming.Evaluation.Details;

namespace NoiseSynergy.Reports.Views;

/// <summary>The information and d′² against the number of units.</summary>
internal static class SaturationView
{
    public static object Of(PopulationDetails details) =>
        new
        {
            details.Selection.Trials,
            details.Warnings,
            Curves = details
                .Saturation.Select(of => new
                {
                    of.Pair,
                    of.Curve.Points,
                    of.Curve.Limit,
                    of.Curve.Summary,
                })
                .ToArray(),
        };
}
