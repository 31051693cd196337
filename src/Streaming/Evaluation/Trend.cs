using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

internal sealed record Curves(IReadOnlyList<TrendPoint> Trend, IReadOnlyList<TrendPoint> Sliding);

/// <summary>
/// Estimates from the first repeats, and from windows of repeats. Their ends are fixed, so a live run computes each
/// point once, and ends with the same curves as analyze.
/// </summary>
/// <param name="Of">All the repeats.</param>
/// <param name="Whole">Their estimate, which is the last point.</param>
/// <param name="Asked">The analysis's methods.</param>
internal sealed record Trend(Selection Of, Node<PopulationEstimate> Whole, EstimatorOptions Asked) : Node<Curves?>
{
    // Above this many units a trend has a point at each doubling of the repeats, and up to it one in between too.
    private const int MostUnitsForFineTrend = 128;

    // A window doubles in length whenever more would fit, each overlapping half of the last.
    private const int ShortestWindow = 16,
        MostWindows = 6;

    protected override Curves? Compute(Computation computation)
    {
        var (whole, numbers) = (computation.Read(Whole), Of.Scarcest.Numbers);
        TrendPoint At(int first, int end, Methods methods)
        {
            var options = Asked with { Methods = Asked.Methods & methods, Rough = true };
            return new(numbers[end - 1], computation.Read(new Fit(Of.Between(first, end), options)).Estimate);
        }

        var windows = Asked.Methods.HasFlag(Methods.Decoder) ? Windows(numbers.Count) : [];
        return Asked.Intervals && whole.Estimate is { Repeats: >= 2, Bins: > 1 }
            ? new(
                [
                    .. TrendRepeats(whole.Estimate).Select(repeats => At(0, repeats, MethodTable.InTrend)),
                    new(numbers[^1], whole.Estimate),
                ],
                [.. windows.Select(window => At(window.First, window.End, Methods.Decoder))]
            )
            : null;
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
