using MathNet.Numerics;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// n ln n, or its low-bias stand-in, for every count up to the number of repeats; and the entropies made of it.
/// </summary>
internal sealed class CountTable
{
    private static readonly double[] Shifts =
    [
        0,
        .. Enumerable.Range(1, 2047).Select(n => Grassberger(n) - Math.Log(n)),
    ];

    private readonly double[] f;

    private CountTable(int repeats, Func<int, double> log) =>
        f = [0, .. Enumerable.Range(1, repeats).Select(n => n * log(n))];

    public int Repeats => f.Length - 1;

    public double this[int n] => f[n];

    public ReadOnlySpan<double> Values => f;

    public static CountTable PlugIn(int repeats) => new(repeats, n => Math.Log(n));

    /// <summary>
    /// Grassberger's G(n) suits rare events. From half the repeats up it only adds noise, and digamma takes over.
    /// </summary>
    public static CountTable LowBias(int repeats) =>
        new(repeats, n => 2 * n < repeats ? Grassberger(n) : SpecialFunctions.DiGamma(n));

    /// <summary>G(n) = ψ(n) + ½ (−1)ⁿ [ψ((n + 1)/2) − ψ(n/2)], which stands in for ln n.</summary>
    private static double Grassberger(long n) =>
        SpecialFunctions.DiGamma(n)
        + (n % 2 == 0 ? 0.5 : -0.5) * (SpecialFunctions.DiGamma((n + 1) / 2.0) - SpecialFunctions.DiGamma(n / 2.0));

    /// <summary>The entropy of a unit that fires with probability <paramref name="p"/>, in nats.</summary>
    public static double Binary(double p) => p is <= 0 or >= 1 ? 0 : -p * Math.Log(p) - (1 - p) * Math.Log(1 - p);

    /// <summary>G(n) − ln n, which falls off as 1/n².</summary>
    public static double GrassbergerShift(long n) => n < Shifts.Length ? Shifts[n] : 0;

    /// <summary>The entropy of a unit that fired in <paramref name="c"/> repeats.</summary>
    public double Single(int c) => (f[Repeats] - f[c] - f[Repeats - c]) / Repeats;

    /// <summary>
    /// The entropy of a pair that fired in a and b repeats, together in k, less that of its two units.
    /// </summary>
    public double Pair(int a, int b, int k) =>
        (
            f[a]
            + f[Repeats - a]
            + f[b]
            + f[Repeats - b]
            - f[Repeats]
            - f[k]
            - f[a - k]
            - f[b - k]
            - f[Repeats - a - b + k]
        ) / Repeats;
}
