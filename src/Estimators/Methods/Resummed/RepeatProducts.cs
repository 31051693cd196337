using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>
/// ZᵀZ for one bin: a sum over units, with a row and a column for each repeat. Its entries are
/// Σ w (x_r − p)(x_q − p) = Σ w x_r x_q + u_r + u_q, with u_r = Σ w p (p/2 − x_r). Only spikes cost time, and swapping
/// spikes with silences changes nothing, so the rarer of the two is used.
/// </summary>
internal sealed unsafe class RepeatProducts(int repeats)
{
    // With more spikes than one in this many repeats, whole rows of vectors are quicker than single entries.
    private const int RepeatsPerSparseSpike = 6;

    private readonly Triangle coincidences = new(repeats);
    private readonly double[] offsets = new double[repeats];
    private readonly double[] dense = new double[Triangle.Padded(repeats)];
    private readonly int[] rare = new int[repeats];
    private double common;

    /// <summary>Adds a unit whose words are <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<ulong> words, int stride, double count, double weight)
    {
        var flip = 2 * count > repeats;
        var p = (flip ? repeats - count : count) / repeats;
        common += 0.5 * weight * p * p;
        fixed (int* places = rare)
        fixed (
            double* sums = coincidences.Values,
                u = offsets,
                x = dense
        )
        {
            nint found = 0;
            for (var w = 0; 64 * w < repeats; w++)
            {
                var flipped = flip ? BitVectors.Ones(repeats - 64 * w) : 0;
                for (var word = words[w * stride] ^ flipped; word != 0; word &= word - 1)
                {
                    u[places[found++] = 64 * w + BitOperations.TrailingZeroCount(word)] -= weight * p;
                }
            }

            if (found * RepeatsPerSparseSpike <= repeats)
            {
                for (nint i = 0; i < found; i++)
                {
                    var row = sums + coincidences.Start(places[i]);
                    for (nint q = 0; q <= i; q++)
                    {
                        row[places[q]] += weight;
                    }
                }

                return;
            }

            Array.Clear(dense);
            for (nint i = 0; i < found; i++)
            {
                x[places[i]] = weight;
            }

            for (nint i = 0; i < found; i++)
            {
                var row = sums + coincidences.Start(places[i]);
                for (nint q = 0, last = places[i]; q <= last; q += Vector<double>.Count)
                {
                    (Vector.Load(row + q) + Vector.Load(x + q)).Store(row + q);
                }
            }
        }
    }

    /// <summary>Writes the lower half into one lane, and starts afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(LaneMatrices matrices, int lane)
    {
        fixed (
            double* sums = coincidences.Values,
                u = offsets
        )
        {
            for (var r = 0; r < repeats; r++)
            {
                var from = sums + coincidences.Start(r);
                var to = (double*)matrices.Row(r) + lane;
                var own = u[r] + 2 * common;
                for (nint q = 0; q <= r; q++)
                {
                    to[q * Vector<double>.Count] = from[q] + u[q] + own;
                }
            }
        }

        Array.Clear(coincidences.Values);
        Array.Clear(offsets);
        common = 0;
    }
}
