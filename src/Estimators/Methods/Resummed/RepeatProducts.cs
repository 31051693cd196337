using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>
/// ZᵀZ for one bin: a sum over units, with a row and a column for each repeat. Its entries are
/// Σ w (x_r − p)(x_q − p) = Σ w x_r x_q + u_r + u_q, with u_r = Σ w p (p/2 − x_r). Only spikes cost time, and swapping
/// spikes with silences changes nothing, so the rarer of the two is used.
/// </summary>
/// <param name="repeats">How many there are.</param>
/// <param name="scales">√w, for each count.</param>
internal sealed unsafe class RepeatProducts(int repeats, double[] scales)
{
    // With more spikes than one in this many repeats, whole rows of vectors are quicker than single entries.
    private const int RepeatsPerSparseSpike = 20;
    private const int VectorsPerRow = 8;

    private readonly Vector<ulong> powers = new([
        .. Enumerable.Range(0, Vector<ulong>.Count).Select(lane => 1UL << lane),
    ]);

    private readonly int words = (repeats + 63) / 64;
    private readonly int stride = Padded(repeats);

    // What is right of the diagonal is never used, and never cleared.
    private readonly AlignedBuffer<double> sums = new(Padded(repeats) * repeats);
    private readonly double[] offsets = new double[Padded(repeats)];
    private readonly double[] finished = new double[Padded(repeats)];
    private readonly int[] places = new int[repeats];

    // For 64 units at a time: [word][unit], and then [repeat] with a bit for each unit.
    private readonly ulong[] block = new ulong[Padded(repeats)];
    private readonly AlignedBuffer<double> table = new(64 * Columns);
    private double common;

    private static int Columns => VectorsPerRow * Vector<double>.Count;

    /// <summary>Writes the lower half into one lane.</summary>
    public void Write(VaryingUnits varying, LaneMatrices matrices, int lane)
    {
        varying.Sort();
        var sparse = varying.UpTo(repeats / RepeatsPerSparseSpike);
        AddSparse(varying.Bits, varying.Units[..sparse]);
        for (var first = sparse; first < varying.Length; first += 64)
        {
            var count = Math.Min(64, varying.Length - first);
            AddDense(varying.Bits, varying.Units.Slice(first, count), varying.Counts.Slice(first, count));
        }

        MoveTo(matrices, lane);
    }

    private static int Padded(int repeats) => (repeats + 63) / 64 * 64;

    // Units with the same count take the same branches, which the processor then predicts.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSparse(ReadOnlySpan<ulong> bits, ReadOnlySpan<int> units)
    {
        var (share, squares) = (1.0 / repeats, 0.0);
        nint length = stride;
        var all = sums.Start;
        fixed (int* set = places)
        fixed (double* u = offsets)
        {
            foreach (var unit in units)
            {
                nint found = 0;
                for (var w = 0; w < words; w++)
                {
                    for (var word = bits[unit * words + w]; word != 0; word &= word - 1)
                    {
                        set[found++] = 64 * w + BitOperations.TrailingZeroCount(word);
                    }
                }

                var weight = scales[found] * scales[found];
                var offset = weight * found * share;
                squares += offset * found;
                for (nint i = 0; i < found; i++)
                {
                    u[set[i]] -= offset;
                    var row = all + set[i] * length;
                    for (nint q = 0; q <= i; q++)
                    {
                        row[set[q]] += weight;
                    }
                }
            }
        }

        common = 0.5 * share * squares;
    }

    // A repeat's row is the sum of the weighted responses of the units that fired in it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDense(ReadOnlySpan<ulong> bits, ReadOnlySpan<int> units, ReadOnlySpan<int> counts)
    {
        var weights = stackalloc double[64];
        var shares = stackalloc double[64];
        Array.Clear(block);
        for (var i = 0; i < units.Length; i++)
        {
            var flip = 2 * counts[i] > repeats;
            weights[i] = scales[counts[i]] * scales[counts[i]];
            shares[i] = (double)(flip ? repeats - counts[i] : counts[i]) / repeats;
            common += 0.5 * weights[i] * shares[i] * shares[i];
            for (var w = 0; w < words; w++)
            {
                block[64 * w + i] = bits[units[i] * words + w] ^ (flip ? BitVectors.Ones(repeats - 64 * w) : 0);
            }
        }

        var responses = stackalloc ulong[64];
        fixed (ulong* fired = block)
        {
            for (var w = words - 1; w >= 0; w--)
            {
                block.AsSpan(64 * w, 64).CopyTo(new(responses, 64));
                BitVectors.Transpose(fired + 64 * w);
                for (var left = 64 * w; left < Math.Min(repeats, 64 * w + 64); left += Columns)
                {
                    FillTable(responses, weights, shares, units.Length, left);
                    AddRows(fired, left);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillTable(ulong* responses, double* weights, double* shares, int units, int left)
    {
        for (var v = 0; v < VectorsPerRow; v += 2)
        {
            var column = left + v * Vector<double>.Count;
            Vector<ulong> first = powers << (column & 63),
                second = first << Vector<double>.Count;
            Vector<double> a = new(offsets, column),
                b = new(offsets, column + Vector<double>.Count);
            var to = (Vector<double>*)table.Start + v;
            for (nint i = 0; i < units; i++, to += VectorsPerRow)
            {
                var word = new Vector<ulong>(responses[i]);
                Vector<double> weight = new(weights[i]),
                    share = new(shares[i]);
                a -= share * (to[0] = Vector.AsVectorDouble(Vector.Equals(word & first, first)) & weight);
                b -= share * (to[1] = Vector.AsVectorDouble(Vector.Equals(word & second, second)) & weight);
            }

            a.CopyTo(offsets, column);
            b.CopyTo(offsets, column + Vector<double>.Count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(ulong* fired, int left)
    {
        var rows = (Vector<double>*)table.Start;
        for (nint r = left; r < repeats; r++)
        {
            var to = (Vector<double>*)(sums.Start + r * stride + left);
            Vector<double> a = to[0],
                b = to[1],
                c = to[2],
                d = to[3],
                e = to[4],
                f = to[5],
                g = to[6],
                h = to[7];
            for (var units = fired[r]; units != 0; units &= units - 1)
            {
                var row = rows + (nint)ulong.TrailingZeroCount(units) * VectorsPerRow;
                a += row[0];
                b += row[1];
                c += row[2];
                d += row[3];
                e += row[4];
                f += row[5];
                g += row[6];
                h += row[7];
            }

            to[0] = a;
            to[1] = b;
            to[2] = c;
            to[3] = d;
            to[4] = e;
            to[5] = f;
            to[6] = g;
            to[7] = h;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MoveTo(LaneMatrices matrices, int lane)
    {
        fixed (
            double* u = offsets,
                row = finished
        )
        {
            for (var r = 0; r < repeats; r++)
            {
                var from = sums.Start + (nint)r * stride;
                var to = (double*)matrices.Row(r) + lane;
                var own = new Vector<double>(u[r] + 2 * common);
                for (nint q = 0; q <= r; q += Vector<double>.Count)
                {
                    (Vector.Load(from + q) + Vector.Load(u + q) + own).Store(row + q);
                    Vector<double>.Zero.Store(from + q);
                }

                // What goes past the end of a row is overwritten by the next, or lands in the padding.
                for (nint q = 0; q <= r; q += 4, to += 4 * Vector<double>.Count)
                {
                    to[0] = row[q];
                    to[Vector<double>.Count] = row[q + 1];
                    to[2 * Vector<double>.Count] = row[q + 2];
                    to[3 * Vector<double>.Count] = row[q + 3];
                }
            }
        }

        Array.Clear(offsets);
    }
}
