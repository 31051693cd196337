using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>
/// The expansion on bit vectors and all cores. <see cref="PlainExpansion"/> defines what it computes.
/// </summary>
internal sealed class FastExpansion
{
    // Below this, the shuffles differ by rounding alone and show no slope.
    private const double LeastVariance = 1e-9;

    private readonly Moments moments;
    private readonly Workers workers;
    private readonly NoiseSums noise;
    private readonly double noiseGaussian;

    public FastExpansion(ExpansionSums sums, Workers workers)
    {
        (moments, noise, this.workers) = (sums.Moments, sums.Noise, workers);
        noiseGaussian = sums.Determinants.Sum(bin => bin.Gaussian);
        SingularBins = sums.Determinants.Count(bin => double.IsNaN(bin.Gaussian));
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
    public double ShuffledSynergy(ShuffledSums[] shuffles)
    {
        Moments[] withMoments = [.. shuffles.Select(shuffle => shuffle.Moments).OfType<Moments>()];
        var totals = workers.Map(withMoments.Length, number => TotalLessIndependent(withMoments[number]));
        return totals.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()
            - (noise.WhenShuffled + MeanGaussian(shuffles)) / moments.Bins;
    }

    /// <summary>The bias-corrected resummed estimate, in nats; NaN where a matrix is singular.</summary>
    public PointEstimate Corrected(ShuffledSums[] shuffles)
    {
        var synergy = LowBias.NoiseSynergy - ShuffledSynergy(shuffles);
        return new(LowBias.IndependentInformation + synergy, synergy);
    }

    public ExpansionFaults Faults(PointEstimate corrected) =>
        new(SingularBins, EntropyBounds.Broken(LowBias, corrected));

    // The sum over bins of each one's mean over shuffles. Most of a determinant's scatter follows its excess squares,
    // whose mean is zero, so they are taken out with the slope that the shuffles themselves show.
    private static double MeanGaussian(ShuffledSums[] shuffles)
    {
        double gaussian = 0,
            excess = 0,
            covariance = 0,
            variance = 0;
        for (var bin = 0; bin < shuffles[0].Determinants.Length; bin++)
        {
            double count = 0,
                x = 0,
                y = 0,
                xx = 0,
                xy = 0;
            foreach (var shuffle in shuffles)
            {
                if (shuffle.Determinants[bin] is { Gaussian: not double.NaN and var g, ExcessSquares: var e })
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

    private EntropyTerms Terms(Triangle joint) => TotalEntropy.Terms(moments.Means, joint, workers);

    private EntropyTerms MeanNoise(double zeroth, double pairs) =>
        new EntropyTerms(zeroth, noise.SecondOrder, pairs, noiseGaussian, noise.DoubleCounted) * (1.0 / moments.Bins);
}
