using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>A Gaussian over a few unknowns, given by its precision matrix and by that times its mean.</summary>
internal sealed class GaussianBelief(int size)
{
    // The inverse of the precision's Cholesky factor. Its transpose times itself is the covariance.
    private readonly double[] root = new double[size * (size + 1) / 2];

    public double[] Mean { get; } = new double[size];

    /// <summary>Where entry (a, b), with b ≤ a, lies in a packed lower triangle.</summary>
    public static int At(int a, int b) => a * (a + 1) / 2 + b;

    /// <param name="precision">Its packed lower triangle.</param>
    /// <param name="pull">The precision times the mean.</param>
    /// <param name="moments">Gets the packed means of the unknowns' products.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> precision, ReadOnlySpan<double> pull, Span<double> moments)
    {
        Span<double> factor = stackalloc double[size];
        moments.Clear();
        Array.Clear(Mean);
        for (var a = 0; a < size; a++)
        {
            var given = precision.Slice(At(a, 0), a + 1);
            var row = root.AsSpan(At(a, 0), a + 1);
            row.Clear();
            var pivot = given[a];
            for (var b = 0; b < a; b++)
            {
                var earlier = root.AsSpan(At(b, 0), b + 1);
                factor[b] = Dot(earlier, given);
                pivot -= factor[b] * factor[b];
                AddScaled(row, -factor[b], earlier);
            }

            row[a] = 1;
            var scale = 1 / Math.Sqrt(Math.Max(pivot, 1e-6 * given[a]));
            foreach (ref var value in row)
            {
                value *= scale;
            }

            AddScaled(Mean, Dot(row, pull), row);
            for (var b = 0; b <= a; b++)
            {
                AddScaled(moments[At(b, 0)..], row[b], row[..(b + 1)]);
            }
        }

        for (var a = 0; a < size; a++)
        {
            AddScaled(moments[At(a, 0)..], Mean[a], Mean.AsSpan(0, a + 1));
        }
    }

    public void Draw(ref SplitMix random, Span<double> values)
    {
        Mean.CopyTo(values);
        for (var a = 0; a < size; a++)
        {
            AddScaled(values, random.NextNormal(), root.AsSpan(At(a, 0), a + 1));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> shorter, ReadOnlySpan<double> other)
    {
        var sum = 0.0;
        for (var i = 0; i < shorter.Length; i++)
        {
            sum += shorter[i] * other[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<double> target, double weight, ReadOnlySpan<double> source)
    {
        for (var i = 0; i < source.Length; i++)
        {
            target[i] += weight * source[i];
        }
    }
}
