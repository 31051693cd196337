using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>The determinant of one large matrix, a panel of columns at a time on all cores.</summary>
internal static unsafe class Cholesky
{
    /// <summary>A correlation matrix with a smaller squared pivot counts as singular.</summary>
    public const double SmallestPivot = 1e-12;

    private const int Panel = 16;
    private const int RowsPerChunk = 128;

    /// <summary>½ ln det, or NaN if the matrix is singular. Overwrites the matrix with its factor.</summary>
    public static double HalfLogDeterminant(Triangle matrix, Workers workers)
    {
        var sum = 0.0;
        for (var first = 0; first < matrix.Size; first += Panel)
        {
            var end = Math.Min(matrix.Size, first + Panel);
            SubtractEarlierPanels(matrix, first, end, first, end);
            for (var i = first; i < end; i++)
            {
                Solve(matrix, first, i, i, i + 1);
                var row = matrix.Row(i);
                var pivot = row[i];
                for (var k = first; k < i; k++)
                {
                    pivot -= row[k] * row[k];
                }

                if (!(pivot >= SmallestPivot))
                {
                    return double.NaN;
                }

                // The diagonal keeps the reciprocal, since later rows only ever divide by it.
                row[i] = 1 / Math.Sqrt(pivot);
                sum += 0.5 * Math.Log(pivot);
            }

            var panel = first;
            workers.ForRanges(matrix.Size - end, RowsPerChunk, (from, to) =>
            {
                SubtractEarlierPanels(matrix, panel, end, end + from, end + to);
                Solve(matrix, panel, end, end + from, end + to);
            });
        }

        return sum;
    }

    /// <summary>
    /// The inverse of a factor that <see cref="HalfLogDeterminant"/> left, times a vector. Its squared length is the
    /// vector's in the inverse of the matrix.
    /// </summary>
    public static double[] Whiten(Triangle factor, double[] vector)
    {
        var whitened = new double[vector.Length];
        for (var i = 0; i < vector.Length; i++)
        {
            whitened[i] = (vector[i] - DoubleRows.Dot(factor.Row(i)[..i], whitened)) * factor[i, i];
        }

        return whitened;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractEarlierPanels(Triangle matrix, int first, int end, int fromRow, int toRow)
    {
        var rows = stackalloc double*[4];
        var dots = stackalloc double[8];
        fixed (double* values = matrix.Values)
        {
            for (var i = fromRow; i < toRow; i += 4)
            {
                for (var r = 0; r < 4; r++)
                {
                    rows[r] = values + matrix.Start(Math.Min(i + r, toRow - 1));
                }

                for (var j = first; j < end; j += 2)
                {
                    DotTile.Compute(
                        rows,
                        values + matrix.Start(j),
                        values + matrix.Start(Math.Min(j + 1, end - 1)),
                        first,
                        dots
                    );
                    for (var r = 0; r < 4 && i + r < toRow; r++)
                    {
                        for (var c = 0; c < 2 && j + c <= i + r; c++)
                        {
                            rows[r][j + c] -= dots[2 * r + c];
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Solve(Triangle matrix, int first, int end, int fromRow, int toRow)
    {
        fixed (double* values = matrix.Values)
        {
            for (var j = first; j < end; j++)
            {
                var factor = values + matrix.Start(j);
                for (var i = fromRow; i < toRow; i++)
                {
                    var row = values + matrix.Start(i);
                    var value = row[j];
                    for (var k = first; k < j; k++)
                    {
                        value -= row[k] * factor[k];
                    }

                    row[j] = value * factor[j];
                }
            }
        }
    }
}
