using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation.Details;

/// <summary>The terms of a few units' information.</summary>
internal sealed record GroupBreakdown(IReadOnlyList<string> Units, Breakdown Terms)
{
    private const int UnitsPaired = 8;

    /// <summary>The whole selection if it is small enough, and then every pair of its most informative units.</summary>
    public static GroupBreakdown[] Of(
        Selection selection,
        IReadOnlyList<UnitSummary> units,
        bool plugIn,
        Workers workers
    )
    {
        int[] all = [.. Enumerable.Range(0, units.Count)],
            best = [.. all.OrderByDescending(unit => units[unit].Information).Take(UnitsPaired).Order()];
        var pairs = from first in best from second in best where first < second select new[] { first, second };
        int[][] groups = [.. all.Length is > 2 and <= Breakdown.MostUnits ? pairs.Prepend(all) : pairs];
        return workers.Map(groups.Length, g =>
        {
            var members = selection with { Units = [.. groups[g].Select(unit => selection.Units[unit])] };
            return new GroupBreakdown(
                [.. groups[g].Select(selection.NameOf)],
                Breakdown.Of(members.ToResponses(), plugIn, workers)
            );
        });
    }
}
