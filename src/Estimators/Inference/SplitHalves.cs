using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>95% intervals from how much estimates differ between random, disjoint halves of the repeats.</summary>
internal sealed class SplitHalves
{
    private const int FewestSplits = 3;

    private readonly Answers[] halves;
    private readonly int repeats;

    /// <summary>With fewer than four repeats, or no wish for intervals, there are no halves and no intervals.</summary>
    public SplitHalves(Responses responses, EstimatorOptions options, Workers workers)
    {
        repeats = responses.Repeats;
        var splits =
            !options.Intervals || repeats < 4
                ? 0
                : (int)Math.Clamp(12e6 / responses.Samples / responses.Units, 8, 24) / (options.Rough ? 2 : 1);
        var ofHalves = options with { Rough = true, Methods = options.Methods & ~Methods.Paper };
        halves = workers.Map(2 * splits, half =>
        {
            var evidence = new Evidence(responses.Select(raster => Half(raster, half)), ofHalves, workers);
            return new Answers(evidence.Resummed, evidence.Chain, evidence.Direct);
        });
    }

    /// <summary>A method's answer in bits, with intervals if there are any; null if it has no answer.</summary>
    public MethodEstimate? Around(PointEstimate estimate, Func<Answers, PointEstimate> method, bool pairsCountTwice) =>
        !estimate.IsFinite
            ? null
            : new(
                Around(estimate.Information, half => method(half).Information, pairsCountTwice),
                Around(estimate.NoiseSynergy, half => method(half).NoiseSynergy, pairsCountTwice)
            );

    private static Raster Half(Raster raster, int half) =>
        raster.SelectRepeats(
            new SplitMix(half / 2, raster.Repeats, -2)
                .Permutation(raster.Repeats)
                .AsSpan(half % 2 * (raster.Repeats / 2), raster.Repeats / 2)
                .ToArray()
        );

    private Measurement Around(double value, Func<Answers, double> quantity, bool pairsCountTwice)
    {
        (double A, double B)[] splits =
        [
            .. halves
                .Chunk(2)
                .Select(pair => (A: quantity(pair[0]), B: quantity(pair[1])))
                .Where(split => double.IsFinite(split.A + split.B)),
        ];
        if (splits.Length < FewestSplits)
        {
            return new(value * PointEstimate.BitsPerNat);
        }

        // ((A − B)/2)² has the variance of the whole as its mean if the estimate is an average over repeats. The part
        // that comes from pairs of repeats it counts twice, and that part alone makes (A + B)/2 vary from split to
        // split. That holds for coefficients shared by all bins. Terms taken bin by bin scatter with their few smallest
        // counts instead.
        var between = splits.Average(split => (split.A - split.B) * (split.A - split.B) / 4);
        var variance = pairsCountTwice
            ? Math.Max(between / 2, between - splits.Select(split => (split.A + split.B) / 2).Variance())
            : between;
        var width = StudentT.InvCDF(0, 1, 1 / (1.0 / splits.Length + 1.0 / (repeats - 1)), 0.975) * Math.Sqrt(variance);
        return new(
            value * PointEstimate.BitsPerNat,
            (value - width) * PointEstimate.BitsPerNat,
            (value + width) * PointEstimate.BitsPerNat
        );
    }

    internal sealed record Answers(PointEstimate Resummed, PointEstimate Chain, PointEstimate Direct);
}
