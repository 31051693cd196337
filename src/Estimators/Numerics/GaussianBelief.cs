using System.Numerics;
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
    public unsafe void Solve(ReadOnlySpan<double> precision, ReadOnlySpan<double> pull, Span<double> moments)
    {
        // The covariance of the first unknowns, given the others, grows by a row and a column at a time.
        nint lanes = Vector<double>.Count,
            stride = (size + lanes - 1) / lanes * lanes;
        var covariance = stackalloc double[(int)stride * (size + 1)];
        var row = covariance + stride * size;
        for (var a = 0; a < size; a++)
        {
            var given = precision.Slice(At(a, 0), a + 1);
            Multiply(covariance, stride, given[..a], row);
            var pivot = given[a];
            for (var b = 0; b < a; b++)
            {
                pivot -= row[b] * given[b];
            }

            row[a] = -1;
            var scale = -1 / Math.Sqrt(Math.Max(pivot, 1e-6 * given[a]));
            var ofRoot = root.AsSpan(At(a, 0), a + 1);
            for (var b = 0; b < ofRoot.Length; b++)
            {
                ofRoot[b] = row[b] * scale;
            }

            for (nint at = 0; at <= a; at += lanes)
            {
                var scaled = Vector.Load(row + at) * scale;
                var cell = covariance + at;
                foreach (var weight in ofRoot)
                {
                    Vector.MultiplyAddEstimate(scaled, new(weight), Vector.Load(cell)).Store(cell);
                    cell += stride;
                }
            }
        }

        Multiply(covariance, stride, pull[..size], row);
        for (var (a, at) = (0, 0); a < size; a++)
        {
            Mean[a] = row[a];
            for (var b = 0; b <= a; b++)
            {
                moments[at++] = covariance[a * stride + b] + row[a] * row[b];
            }
        }
    }

    /// <summary>The standard deviation of one unknown.</summary>
    public double Error(int b) => Math.Sqrt(Enumerable.Range(b, size - b).Sum(a => root[At(a, b)] * root[At(a, b)]));

    public void Draw(ref SplitMix random, Span<double> values)
    {
        Mean.CopyTo(values);
        for (var a = 0; a < size; a++)
        {
            var noise = random.NextNormal();
            for (var b = 0; b <= a; b++)
            {
                values[b] += noise * root[At(a, b)];
            }
        }
    }

    // The leading part of a symmetric matrix, which is zero beyond it, times a vector.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Multiply(double* matrix, nint stride, ReadOnlySpan<double> vector, double* product)
    {
        for (nint at = 0; at < vector.Length; at += Vector<double>.Count)
        {
            var sum = Vector<double>.Zero;
            var cell = matrix + at;
            foreach (var weight in vector)
            {
                sum = Vector.MultiplyAddEstimate(Vector.Load(cell), new(weight), sum);
                cell += stride;
            }

            sum.Store(product + at);
        }
    }
}
