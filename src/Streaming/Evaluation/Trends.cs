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
        var analysis = selection.Input.Config.Analysis;
        if (!analysis.Intervals || current.Estimate is { Repeats: < 2 } or { Bins: 1 })
        {
            return current;
        }

        var (asked, numbers) = (analysis.ToEstimatorOptions(), selection.Scarcest.Numbers);
        TrendPoint At(int first, int end, Methods methods) =>
            new(
                numbers[end - 1],
                cache
                    .Estimate(
                        selection.Between(first, end),
                        asked with
                        {
                            Methods = asked.Methods & methods,
                            Rough = true,
                        },
                        workers
                    )
                    .Estimate
            );
        double Target(double information) => analysis.Precision.BitsPerBin(information, current.BinSeconds);

        TrendPoint[] trend =
        [
            .. TrendRepeats(current.Estimate).Select(repeats => At(0, repeats, MethodTable.InTrend)),
            new(numbers[^1], current.Estimate),
        ];
        return current with
        {
            Trend = trend,
            Sliding = analysis.GivesAnswer()
                ? [.. Windows(numbers.Count).Select(window => At(window.First, window.End, Methods.Decoder))]
                : [],
            Forecast = Forecast.From([.. trend.Select(point => point.Estimate)], Target),
        };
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
