using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Expansion;

/// <summary>The expansion on bit vectors and all cores. <see cref="PlainExpansion"/> defines what it computes.</summary>
internal sealed class FastExpansion
{
    private readonly Responses responses;
    private readonly Moments moments;
    private readonly double? shrinkage;
    private readonly Workers workers;
    private readonly NoiseSums noise;
    private readonly double noiseGaussian;
    private readonly EntropyTerms total;

    /// <summary>Needs at least two repeats of every stimulus.</summary>
    public FastExpansion(Responses responses, Moments moments, double? shrinkage, Workers workers)
    {
        (this.responses, this.moments, this.shrinkage, this.workers) = (responses, moments, shrinkage, workers);
        foreach (var raster in responses.Rasters)
        {
            noise.Add(NoisePairs.Sum(raster, Shrinkage(raster), workers));
            var determinants = NoiseDeterminants.Of(raster, Shrinkage(raster), workers);
            noiseGaussian += determinants.Sum();
            SingularBins += determinants.Count(double.IsNaN);
        }

        total = Terms(moments.Total());
        LowBias = new(total, Terms(moments.IndependentUnbiased()), MeanNoise(noise.LowBiasZeroth, noise.LowBiasPairs));
    }

    /// <summary>The bins whose noise correlation matrix has no logarithm. There are none unless the shrinkage is 0.</summary>
    public int SingularBins { get; }

    /// <summary>Before the shuffle correction.</summary>
    public Entropies LowBias { get; }

    /// <summary>
    /// How many shuffles a data set gets. Their scatter shrinks as the data grows, and their cost grows with it, so small
    /// data sets get many.
    /// </summary>
    public static int Shuffles(Responses responses)
    {
        double units = responses.Units;
        var cost = responses.Bins * (units + 8) * (units + responses.Repeats / 4.0) + units * units * (units / 16 + 16) + 4000;
        return (int)Math.Clamp(8e6 / cost, 2, 256);
    }

    public Entropies PlugIn() => new(total, Terms(moments.Independent()), MeanNoise(noise.Zeroth, noise.Pairs));

    /// <summary>The synergy that the low-bias estimate finds where there is none. A singular shuffle is passed over.</summary>
    public double ShuffledSynergy(int shuffles)
    {
        double Measure(int number)
        {
            var shuffled = responses.Shuffled(number, workers);
            var gaussian = shuffled.Rasters.Sum(raster => NoiseDeterminants.OfShuffled(raster, Shrinkage(raster), workers).Sum());
            var theirs = moments.Of(shuffled, workers);
            return Terms(theirs.Total()).Correlations - Terms(theirs.IndependentUnbiased()).Correlations - (noise.WhenShuffled + gaussian) / responses.Bins;
        }

        return workers.Map(shuffles, Measure).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
    }

    /// <summary>The bias-corrected resummed estimate, in nats; NaN where a matrix is singular.</summary>
    public PointEstimate Corrected(int shuffles)
    {
        var synergy = LowBias.NoiseSynergy - ShuffledSynergy(shuffles);
        return new(LowBias.IndependentInformation + synergy, synergy);
    }

    private double Shrinkage(Raster raster) => shrinkage ?? 1 / Math.Sqrt(raster.Repeats);

    private EntropyTerms Terms(Triangle joint) => TotalEntropy.Terms(moments.Means, joint, workers);

    private EntropyTerms MeanNoise(double zeroth, double pairs) =>
        new EntropyTerms(zeroth, noise.SecondOrder, pairs, noiseGaussian, noise.DoubleCounted) * (1.0 / responses.Bins);
}
