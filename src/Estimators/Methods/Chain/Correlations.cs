using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>The correlations that the chain is laid out by.</summary>
internal sealed class Correlations
{
    // A smaller share of noise in the variance is rounding: the unit fires alike in every repeat.
    private const double LeastNoise = 1e-9;

    private readonly double[] noiseScale;
    private readonly double[] deviation;

    public Correlations(Moments moments)
    {
        var mu = moments.Means;
        double[] scale = [.. mu.Select(m => m is > 0 and < 1 ? 1 / Math.Sqrt(m * (1 - m)) : 0)];
        deviation = [.. mu.Select(m => Math.Sqrt(m * (1 - m)))];
        Varying = [.. Enumerable.Range(0, mu.Length).Where(i => scale[i] > 0)];
        Total = Normalise(moments.Total());
        Independent = Normalise(moments.Independent());
        var noiseShares = Enumerable.Range(0, mu.Length).Select(i => Total[i, i] - Independent[i, i]);
        noiseScale = [.. noiseShares.Select(noise => noise > LeastNoise ? 1 / Math.Sqrt(noise) : 0)];

        Triangle Normalise(Triangle joint)
        {
            for (var i = 0; i < mu.Length; i++)
            {
                var row = joint.Row(i);
                for (var j = 0; j <= i; j++)
                {
                    row[j] = (row[j] - mu[i] * mu[j]) * scale[i] * scale[j];
                }
            }

            return joint;
        }
    }

    /// <summary>The units that are not constant.</summary>
    public int[] Varying { get; }

    public Triangle Total { get; }

    /// <summary>The total correlation that shuffles have on average. It depends on the counts c alone.</summary>
    public Triangle Independent { get; }

    public double Covariance(int i, int j) => Total[i, j] * deviation[i] * deviation[j];

    /// <summary>The covariance of the numbers of units that fire in two groups.</summary>
    public double Covariance(ReadOnlySpan<int> first, ReadOnlySpan<int> second)
    {
        var sum = 0.0;
        foreach (var i in first)
        {
            foreach (var j in second)
            {
                sum += Covariance(i, j);
            }
        }

        return sum;
    }

    /// <summary>The noise covariance, averaged over bins, in units of the noise variances.</summary>
    public double Noise(int i, int j) => (Total[i, j] - Independent[i, j]) * noiseScale[i] * noiseScale[j];
}
