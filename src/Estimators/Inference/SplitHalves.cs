using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>95% intervals from how much estimates differ between random, disjoint halves of the repeats.</summary>
internal sealed class SplitHalves
{
    // Each half needs the two repeats that any estimate does.
    private const int FewestRepeats = 2 * Estimator.FewestRepeats;

    // Splits take most of the time, so there are as many as fit this many (sample, unit) responses. Below the least,
    // Student's t widens an interval steeply; beyond the most, it hardly narrows it.
    private const double SplitResponses = 12e6;
    private const int FewestSplits = 8;
    private const int MostSplits = 24;

    // A split is lost if a half is singular. Fewer than this many say nothing about a variance.
    private const int FewestUsableSplits = 3;

    // 2.5% lies beyond each end.
    private const double UpperQuantile = 0.975;

    // Keeps these random numbers apart from those of shuffles.
    private const int RandomStream = -2;

    private readonly Dictionary<IMethod, PointEstimate>[] halves;
    private readonly int repeats;

    /// <summary>With too few repeats, or no wish for intervals, there are no halves and no intervals.</summary>
    public SplitHalves(Responses responses, EstimatorOptions options, Workers workers)
    {
        repeats = responses.Repeats;
        var rough = options with { Rough = true };
        halves = workers.Map(2 * Splits(responses, options), half =>
            Estimator.Measure(
                new(new Responses(responses.Rasters.Select(raster => Half(raster, half, workers))), rough, workers)
            )
        );
    }

    /// <summary>Half the width of the interval, from each split's two values. Null if too few are finite.</summary>
    public static double? HalfWidth(IEnumerable<(double A, double B)> values, int repeats, bool pairsCountTwice)
    {
        (double A, double B)[] splits = [.. values.Where(split => double.IsFinite(split.A + split.B))];
        if (splits.Length < FewestUsableSplits)
        {
            return null;
        }

        // ((A − B)/2)² has the variance of the whole as its mean if the estimate is an average over repeats.
        var variance = splits.Average(split => (split.A - split.B) * (split.A - split.B) / 4);
        if (pairsCountTwice)
        {
            // The part that comes from pairs of repeats alone makes (A + B)/2 vary from split to split.
            var fromPairs = splits.Select(split => (split.A + split.B) / 2).Variance();
            variance = Math.Max(variance / 2, variance - fromPairs);
        }

        var degreesOfFreedom = 1 / (1.0 / splits.Length + 1.0 / (repeats - 1));
        return StudentT.InvCDF(0, 1, degreesOfFreedom, UpperQuantile) * Math.Sqrt(variance);
    }

    /// <summary>A method's values in bits, with intervals if there are any; null if it has no values.</summary>
    public MethodEstimate? Around(IMethod method, PointEstimate whole)
    {
        Measurement Interval(Func<PointEstimate, double> quantity)
        {
            const double Bits = PointEstimate.BitsPerNat;
            var splits = halves.Chunk(2).Select(pair => (quantity(pair[0][method]), quantity(pair[1][method])));
            var (value, width) = (quantity(whole), HalfWidth(splits, repeats, method.HalvesCountPairsTwice));
            return new(value * Bits, (value - width) * Bits, (value + width) * Bits);
        }

        return whole.IsFinite ? new(Interval(of => of.Information), Interval(of => of.NoiseSynergy)) : null;
    }

    private static int Splits(Responses responses, EstimatorOptions options)
    {
        if (
            !options.Intervals
            || !options.Halves
            || !MethodTable.Measuring.In(options.Methods).Any(method => method.UsesSplitHalves)
            || responses.Repeats < FewestRepeats
        )
        {
            return 0;
        }

        var splits = (int)Math.Clamp(SplitResponses / responses.Samples / responses.Units, FewestSplits, MostSplits);
        return options.Rough ? splits / 2 : splits;
    }

    private static Raster Half(Raster raster, int half, Workers workers)
    {
        var (split, side, size) = (half / 2, half % 2, raster.Repeats / 2);
        var order = workers.Random(split, raster.Repeats, RandomStream).Permutation(raster.Repeats);
        return raster.SelectRepeats(order.AsSpan(side * size, size).ToArray());
    }
}
