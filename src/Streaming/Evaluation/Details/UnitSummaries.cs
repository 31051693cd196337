using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation.Details;

/// <summary>Each selected unit's rate, and what it carries alone in one bin.</summary>
internal static class UnitSummaries
{
    public static IReadOnlyList<UnitSummary> Of(Selection selection) =>
        selection.Scarcest.Repeats.Count < 2
            ? []
            :
            [
                .. SingleUnits
                    .Of((selection with { History = 1 }).ToResponses())
                    .Select(
                        (unit, i) =>
                            new UnitSummary(
                                selection.UnitAt(i).Name,
                                unit.Firing / selection.Input.Data.BinWidth.Seconds,
                                unit.Information
                            )
                    ),
            ];
}
