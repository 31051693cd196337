using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>
/// Σ weight × x_f × x_g over samples, for every pair of features. Samples wait in a block, so that the sums stay in
/// registers.
/// </summary>
internal sealed class WeightedProducts(int mostFeatures)
{
    private const int Block = 48;

    // For each waiting vector of samples, its features and then its weight.
    private readonly Vector<float>[] waiting = new Vector<float>[Block * (mostFeatures + 4)];
    private int count;

    /// <summary>
    /// Room for the next samples: as many features as <paramref name="sums"/> has rows, then the weight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<float>> Next(int features, double[] sums)
    {
        if (count == Block)
        {
            AddTo(features, sums);
        }

        return waiting.AsSpan(count++ * (mostFeatures + 4), features + 1);
    }

    /// <summary>Adds what is waiting to the lower half of a square matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void AddTo(int features, double[] sums)
    {
        nint stride = mostFeatures + 4;
        fixed (Vector<float>* first = waiting)
        {
            var end = first + count * stride;
            for (nint f = 0; f < features; f++)
            {
                for (nint g = 0; g <= f; g += 5)
                {
                    Vector<float> a = default,
                        b = default,
                        c = default,
                        d = default,
                        e = default;
                    for (var x = first; x < end; x += stride)
                    {
                        var weighted = x[features] * x[f];
                        a = Vector.MultiplyAddEstimate(weighted, x[g], a);
                        b = Vector.MultiplyAddEstimate(weighted, x[g + 1], b);
                        c = Vector.MultiplyAddEstimate(weighted, x[g + 2], c);
                        d = Vector.MultiplyAddEstimate(weighted, x[g + 3], d);
                        e = Vector.MultiplyAddEstimate(weighted, x[g + 4], e);
                    }

                    ReadOnlySpan<Vector<float>> row = [a, b, c, d, e];
                    for (var k = 0; k < row.Length && g + k <= f; k++)
                    {
                        sums[f * features + g + k] += Vector.Sum(row[k]);
                    }
                }
            }
        }

        count = 0;
    }
}
