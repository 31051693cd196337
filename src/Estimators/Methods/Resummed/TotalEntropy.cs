using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>The expansion of an entropy over all stimulus values, from means and joint probabilities.</summary>
internal static class TotalEntropy
{
    private const int RowsPerChunk = 32;

    /// <summary>Overwrites <paramref name="joint"/>, whose diagonal is ignored.</summary>
    public static EntropyTerms Terms(double[] means, Triangle joint, Workers workers)
    {
        // A constant unit has scale 0, which makes it uncorrelated with every other.
        var length = Triangle.Padded(means.Length);
        double[] mu = new double[length],
            scale = new double[length],
            entropy = new double[length];
        for (var i = 0; i < means.Length; i++)
        {
            mu[i] = means[i];
            entropy[i] = CountTable.Binary(mu[i]);
            scale[i] = entropy[i] > 0 ? 1 / Math.Sqrt(mu[i] * (1 - mu[i])) : 0;
        }

        var rows = new EntropyTerms[means.Length];
        workers.ForRanges(rows.Length, RowsPerChunk, (start, end) =>
        {
            for (var i = start; i < end; i++)
            {
                rows[i] = ToCorrelations(joint.Row(i), i, mu, scale, entropy);
            }
        });

        var terms = rows.Aggregate(default(EntropyTerms), (sum, row) => sum + row);
        return terms with { Gaussian = Cholesky.HalfLogDeterminant(joint, workers) };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static EntropyTerms ToCorrelations(Span<double> row, int i, double[] mu, double[] scale, double[] entropy)
    {
        Vector<double> a = new(mu[i]),
            squares = default,
            pairs = default;
        var doubleCounted = new LogSum();
        for (var j = 0; j < i; j += Vector<double>.Count)
        {
            Vector<double> both = new(row[j..]),
                b = new(mu, j),
                scales = new Vector<double>(scale, j) * scale[i];
            var counted =
                Vector.LessThan(Vector<double>.Indices, new Vector<double>(i - j))
                & Vector.GreaterThan(scales, Vector<double>.Zero);
            var cells = XLogX(both) + XLogX(a - both) + XLogX(b - both) + XLogX(Vector<double>.One - a - b + both);
            var shared = cells + new Vector<double>(entropy, j) + new Vector<double>(entropy[i]);
            pairs -= Vector.ConditionalSelect(counted, shared, Vector<double>.Zero);

            var rho = Vector.ConditionalSelect(counted, (both - a * b) * scales, Vector<double>.Zero);
            squares += rho * rho;
            doubleCounted.Add(
                Vector.MaxNative(Vector<double>.One - rho * rho, new Vector<double>(Cholesky.SmallestPivot))
            );
            rho.CopyTo(row[j..]);
        }

        row[i] = 1;
        return new(entropy[i], -0.5 * Vector.Sum(squares), Vector.Sum(pairs), 0, 0.5 * Vector.Sum(doubleCounted.Value));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> XLogX(Vector<double> x)
    {
        x = Vector.MaxNative(x, new Vector<double>(1e-300));
        return x * VectorFunctions.Log(x);
    }
}
