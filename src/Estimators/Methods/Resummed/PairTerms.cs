using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>What one pair adds to the noise entropy of one bin. It depends on three counts only: a, b and k.</summary>
internal sealed class PairTerms(int repeats, double shrinkage)
{
    private const double Negligible = 1e-17;

    private readonly ConcurrentDictionary<long, double> means = [];
    private readonly double kept = (1 - shrinkage) * (1 - shrinkage);
    private readonly double[] logFactorials =
    [
        .. Enumerable.Range(0, repeats + 1).Select(SpecialFunctions.FactorialLn),
    ];

    public int Repeats => repeats;

    public CountTable PlugIn { get; } = CountTable.PlugIn(repeats);

    public CountTable LowBias { get; } = CountTable.LowBias(repeats);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredCorrelation(int a, int b, int k)
    {
        var covariance = (double)k * repeats - (double)a * b;
        return covariance * covariance / ((double)a * (repeats - a) * b * (repeats - b));
    }

    /// <summary>1 − ρ² after shrinkage. It is kept positive: the determinant reports a singular bin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uncorrelated(double squaredCorrelation) =>
        double.MaxNative(1 - kept * squaredCorrelation, Cholesky.SmallestPivot);

    /// <summary>
    /// The exact mean, over all shuffles, of the low-bias pair term less the double-counted one.
    /// </summary>
    public double MeanWhenShuffled(int a, int b) =>
        means.TryGetValue((long)a * repeats + b, out var known) ? known : means[(long)a * repeats + b] = Mean(a, b);

    // After a shuffle k is hypergeometric; its probabilities follow from one another outwards from the mode.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Mean(int a, int b)
    {
        double Term(int k) => LowBias.Pair(a, b, k) - 0.5 * Math.Log(Uncorrelated(SquaredCorrelation(a, b, k)));
        double LogChoose(int n, int k) => logFactorials[n] - logFactorials[k] - logFactorials[n - k];
        double NextOverThis(int k) => (double)(a - k) * (b - k) / ((k + 1.0) * (repeats - a - b + k + 1));

        var mode = (int)((a + 1L) * (b + 1) / (repeats + 2));
        var peak = Math.Exp(LogChoose(a, mode) + LogChoose(repeats - a, b - mode) - LogChoose(repeats, b));
        var mean = peak * Term(mode);
        var p = peak;
        for (var k = mode + 1; k <= Math.Min(a, b) && p > Negligible; k++)
        {
            p *= NextOverThis(k - 1);
            mean += p * Term(k);
        }

        p = peak;
        for (var k = mode - 1; k >= Math.Max(0, a + b - repeats) && p > Negligible; k--)
        {
            p /= NextOverThis(k);
            mean += p * Term(k);
        }

        return mean;
    }
}
