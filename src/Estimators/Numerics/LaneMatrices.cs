using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// Small symmetric matrices of one size, one in each vector lane. Factorising them side by side fills every lane at
/// every step, which a single small matrix cannot do.
/// </summary>
internal sealed unsafe class LaneMatrices(int largestSize)
{
    private const int Tile = 4;

    private readonly AlignedBuffer<double> entries = new(Start(largestSize + Tile) * Vector<double>.Count);

    /// <summary>Columns 0 to i of row i. Valid for as long as this object is referenced.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double>* Row(int i) => (Vector<double>*)entries.Start + Start(i);

    /// <summary>½ ln det in each lane, or NaN where the matrix is singular. Overwrites the matrices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> HalfLogDeterminants(int size)
    {
        for (; size % Tile != 0; size++)
        {
            new Span<Vector<double>>(Row(size), size).Clear();
            Row(size)[size] = Vector<double>.One;
        }

        var logs = new LogSum();
        var regular = Vector<long>.AllBitsSet;
        for (var i = 0; i < size; i += Tile)
        {
            SolveLeftOfDiagonal(i);
            SubtractFromDiagonalTile(i);
            for (var r = i; r < i + Tile; r++)
            {
                var row = Row(r);
                var pivot = row[r];
                for (var j = i; j < r; j++)
                {
                    var factor = Row(j);
                    var value = row[j];
                    for (var k = i; k < j; k++)
                    {
                        value -= row[k] * factor[k];
                    }

                    row[j] = value *= factor[j];
                    pivot -= value * value;
                }

                var positive = Vector.GreaterThanOrEqual(pivot, new Vector<double>(Cholesky.SmallestPivot));
                regular &= positive;
                pivot = Vector.ConditionalSelect(positive, pivot, Vector<double>.One);
                logs.Add(pivot);

                // The diagonal keeps the reciprocal, since later rows only ever divide by it.
                row[r] = Vector<double>.One / Vector.SquareRoot(pivot);
            }
        }

        GC.KeepAlive(this);
        return Vector.ConditionalSelect(regular, logs.Value * 0.5, new Vector<double>(double.NaN));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Start(int i) => i * (i + 1) >> 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveLeftOfDiagonal(int i)
    {
        Vector<double>* a0 = Row(i),
            a1 = Row(i + 1),
            a2 = Row(i + 2),
            a3 = Row(i + 3);
        for (var j = 0; j < i; j += 2)
        {
            Vector<double>* b0 = Row(j),
                b1 = Row(j + 1);
            Vector<double> s00 = default,
                s01 = default,
                s10 = default,
                s11 = default;
            Vector<double> s20 = default,
                s21 = default,
                s30 = default,
                s31 = default;
            for (nint k = 0; k < j; k++)
            {
                Vector<double> y0 = b0[k],
                    y1 = b1[k],
                    x = a0[k];
                s00 = Vector.MultiplyAddEstimate(x, y0, s00);
                s01 = Vector.MultiplyAddEstimate(x, y1, s01);
                x = a1[k];
                s10 = Vector.MultiplyAddEstimate(x, y0, s10);
                s11 = Vector.MultiplyAddEstimate(x, y1, s11);
                x = a2[k];
                s20 = Vector.MultiplyAddEstimate(x, y0, s20);
                s21 = Vector.MultiplyAddEstimate(x, y1, s21);
                x = a3[k];
                s30 = Vector.MultiplyAddEstimate(x, y0, s30);
                s31 = Vector.MultiplyAddEstimate(x, y1, s31);
            }

            Vector<double> first = b0[j],
                between = b1[j],
                second = b1[j + 1];
            Finish(a0 + j, s00, s01, first, between, second);
            Finish(a1 + j, s10, s11, first, between, second);
            Finish(a2 + j, s20, s21, first, between, second);
            Finish(a3 + j, s30, s31, first, between, second);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static void Finish(
            Vector<double>* pair,
            Vector<double> s0,
            Vector<double> s1,
            Vector<double> first,
            Vector<double> between,
            Vector<double> second
        )
        {
            var left = pair[0] = (pair[0] - s0) * first;
            pair[1] = (pair[1] - Vector.MultiplyAddEstimate(left, between, s1)) * second;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractFromDiagonalTile(int i)
    {
        Vector<double>* a0 = Row(i),
            a1 = Row(i + 1),
            a2 = Row(i + 2),
            a3 = Row(i + 3);
        Vector<double> s00 = default,
            s10 = default,
            s11 = default,
            s20 = default,
            s21 = default;
        Vector<double> s22 = default,
            s30 = default,
            s31 = default,
            s32 = default,
            s33 = default;
        for (nint k = 0; k < i; k++)
        {
            Vector<double> x0 = a0[k],
                x1 = a1[k],
                x2 = a2[k],
                x3 = a3[k];
            s00 = Vector.MultiplyAddEstimate(x0, x0, s00);
            s10 = Vector.MultiplyAddEstimate(x1, x0, s10);
            s11 = Vector.MultiplyAddEstimate(x1, x1, s11);
            s20 = Vector.MultiplyAddEstimate(x2, x0, s20);
            s21 = Vector.MultiplyAddEstimate(x2, x1, s21);
            s22 = Vector.MultiplyAddEstimate(x2, x2, s22);
            s30 = Vector.MultiplyAddEstimate(x3, x0, s30);
            s31 = Vector.MultiplyAddEstimate(x3, x1, s31);
            s32 = Vector.MultiplyAddEstimate(x3, x2, s32);
            s33 = Vector.MultiplyAddEstimate(x3, x3, s33);
        }

        a0[i] -= s00;
        a1[i] -= s10;
        a1[i + 1] -= s11;
        a2[i] -= s20;
        a2[i + 1] -= s21;
        a2[i + 2] -= s22;
        a3[i] -= s30;
        a3[i + 1] -= s31;
        a3[i + 2] -= s32;
        a3[i + 3] -= s33;
    }
}
