using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>
/// The expansion on bit vectors and all cores. <see cref="PlainExpansion"/> defines what it computes.
/// </summary>
internal sealed class FastExpansion
{
    // The total entropies cost more than the determinants and scatter less, so fewer shuffles do for them.
    private const int ShufflesPerTotal = 4;

    // Below this, the shuffles differ by rounding alone and show no slope.
    private const double LeastVariance = 1e-9;

    private readonly Responses responses;
    private readonly Moments moments;
    private readonly double? shrinkage;
    private readonly Workers workers;
    private readonly NoiseSums noise;
    private readonly double noiseGaussian;

    /// <summary>Needs at least two repeats of every stimulus.</summary>
    public FastExpansion(Responses responses, Moments moments, double? shrinkage, Workers workers)
    {
        (this.responses, this.moments, this.shrinkage, this.workers) = (responses, moments, shrinkage, workers);
        foreach (var raster in responses.Rasters)
        {
            noise.Add(NoisePairs.Sum(raster, Shrinkage(raster), workers));
            var determinants = NoiseDeterminants.Of(raster, Shrinkage(raster), workers);
            noiseGaussian += determinants.Sum(bin => bin.Gaussian);
            SingularBins += determinants.Count(bin => double.IsNaN(bin.Gaussian));
        }

        var total = Terms(moments.Total());
        PlugIn = new(total, Terms(moments.Independent()), MeanNoise(noise.Zeroth, noise.Pairs));
        LowBias = new(total, Terms(moments.IndependentUnbiased()), MeanNoise(noise.LowBiasZeroth, noise.LowBiasPairs));
    }

    /// <summary>
    /// The bins whose noise correlation matrix has no logarithm. There are none unless the shrinkage is 0.
    /// </summary>
    public int SingularBins { get; }

    public Entropies PlugIn { get; }

    /// <summary>Before the shuffle correction.</summary>
    public Entropies LowBias { get; }

    /// <summary>
    /// The synergy that the low-bias estimate finds where there is none. A singular shuffle is passed over.
    /// </summary>
    public double ShuffledSynergy(int shuffles)
    {
        var totals = new double[(shuffles + ShufflesPerTotal - 1) / ShufflesPerTotal];
        var determinants = workers.Map(shuffles, number =>
        {
            var shuffled = responses.Shuffled(number, workers);
            if (number < totals.Length)
            {
                totals[number] = TotalLessIndependent(moments.Of(shuffled, workers));
            }

            return shuffled
                .Rasters.SelectMany(raster => NoiseDeterminants.Of(raster, Shrinkage(raster), workers))
                .ToArray();
        });
        return totals.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()
            - (noise.WhenShuffled + MeanGaussian(determinants)) / responses.Bins;
    }

    /// <summary>The bias-corrected resummed estimate, in nats; NaN where a matrix is singular.</summary>
    public PointEstimate Corrected(int shuffles)
    {
        var synergy = LowBias.NoiseSynergy - ShuffledSynergy(shuffles);
        return new(LowBias.IndependentInformation + synergy, synergy);
    }

    // The sum over bins of each one's mean over shuffles. Most of a determinant's scatter follows its excess squares,
    // whose mean is zero, so they are taken out with the slope that the shuffles themselves show.
    private static double MeanGaussian(BinDeterminant[][] shuffles)
    {
        double gaussian = 0,
            excess = 0,
            covariance = 0,
            variance = 0;
        for (var bin = 0; bin < shuffles[0].Length; bin++)
        {
            double count = 0,
                x = 0,
                y = 0,
                xx = 0,
                xy = 0;
            foreach (var shuffle in shuffles)
            {
                if (shuffle[bin] is { Gaussian: not double.NaN and var g, ExcessSquares: var e })
                {
                    (count, x, y, xx, xy) = (count + 1, x + e, y + g, xx + e * e, xy + e * g);
                }
            }

            gaussian += y / count;
            excess += x / count;
            covariance = covariance + xy - x * y / count;
            variance = variance + xx - x * x / count;
        }

        return gaussian - (variance > LeastVariance ? covariance / variance * excess : 0);
    }

    // Shuffled joint probabilities scatter around the independent ones. The part of the result that is linear in that
    // scatter has mean zero and is most of its noise, so it is measured with a tiny step and taken out.
    private double TotalLessIndependent(Moments shuffled)
    {
        const double Step = 1e-5;
        var linear =
            (Terms(shuffled.IndependentPlusScatter(Step)).Correlations - PlugIn.Independent.Correlations) / Step;
        return Terms(shuffled.Total()).Correlations - Terms(shuffled.IndependentUnbiased()).Correlations - linear;
    }

    private double Shrinkage(Raster raster) => shrinkage ?? 1 / Math.Sqrt(raster.Repeats);

    private EntropyTerms Terms(Triangle joint) => TotalEntropy.Terms(moments.Means, joint, workers);

    private EntropyTerms MeanNoise(double zeroth, double pairs) =>
        new EntropyTerms(zeroth, noise.SecondOrder, pairs, noiseGaussian, noise.DoubleCounted) * (1.0 / responses.Bins);
}
