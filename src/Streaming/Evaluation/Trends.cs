using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// Estimates from the first repeats, and from windows of repeats. Their ends are fixed, so a live run computes each
/// point once, and ends with the same curves as analyze.
/// </summary>
internal static class Trends
{
    // Above this many units a trend has a point at each doubling of the repeats, and up to it one in between too.
    private const int MostUnitsForFineTrend = 128;

    // A window doubles in length whenever more would fit, each overlapping half of the last.
    private const int ShortestWindow = 16,
        MostWindows = 6;

    public static PopulationEstimate AddTo(
        PopulationEstimate current,
        Selection selection,
        EstimateCache cache,
        Workers workers
    )
    {
        if (!HasTrend(current, selection))
        {
            return current;
        }

        var numbers = selection.Scarcest.Numbers;
        TrendPoint At(int first, int end, Methods methods) =>
            new(numbers[end - 1], Rough(selection.Between(first, end), methods, cache, workers));

        TrendPoint[] trend =
        [
            .. TrendRepeats(current.Estimate).Select(repeats => At(0, repeats, MethodTable.InTrend)),
            new(numbers[^1], current.Estimate),
        ];
        return current with
        {
            Trend = trend,
            Sliding = selection.Input.Config.Analysis.GivesAnswer()
                ? [.. Windows(numbers.Count).Select(window => At(window.First, window.End, Methods.Decoder))]
                : [],
        };
    }

    /// <summary>Only the points that an answer's forecast takes: none if there are enough repeats.</summary>
    public static PopulationEstimate AddForForecast(
        PopulationEstimate current,
        Selection selection,
        EstimateCache cache,
        Workers workers
    )
    {
        var points =
            from repeats in TrendRepeats(current.Estimate)
            where Forecast.Fits(repeats, current.Estimate.Repeats)
            let estimate = Rough(selection.Between(0, repeats), Methods.Decoder, cache, workers)
            select new TrendPoint(selection.Scarcest.Numbers[repeats - 1], estimate);
        return current.Forecast is { } alone && alone.HalfWidth > alone.Target
            ? current with
            {
                Trend = [.. points],
            }
            : current;
    }

    private static bool HasTrend(PopulationEstimate current, Selection selection) =>
        selection.Input.Config.Analysis.Intervals && current.Estimate is { Repeats: >= 2, Bins: > 1 };

    private static Estimate Rough(Selection of, Methods methods, EstimateCache cache, Workers workers)
    {
        var asked = of.Input.Config.Analysis.ToEstimatorOptions();
        return cache.Estimate(of, asked with { Methods = asked.Methods & methods, Rough = true }, workers).Estimate;
    }

    private static IEnumerable<int> TrendRepeats(Estimate estimate)
    {
        for (var repeats = 8; repeats < estimate.Repeats; repeats *= 2)
        {
            yield return repeats;
            if (estimate.Units <= MostUnitsForFineTrend && repeats * 3 / 2 < estimate.Repeats)
            {
                yield return repeats * 3 / 2;
            }
        }
    }

    // The last one ends with the newest repeat.
    private static IEnumerable<(int First, int End)> Windows(int repeats)
    {
        var length = ShortestWindow;
        while (2 * repeats > (MostWindows + 1) * length)
        {
            length *= 2;
        }

        for (var end = length; end < repeats + length / 2 && 2 * repeats >= 3 * length; end += length / 2)
        {
            yield return (Math.Min(end, repeats) - length, Math.Min(end, repeats));
        }
    }
}
