using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// The determinant of one large matrix, a panel of columns at a time on all cores. The factor is kept in
/// <see cref="Strips"/>, with reciprocals on its diagonal. What is above that means nothing.
/// </summary>
internal static unsafe class Cholesky
{
    /// <summary>A correlation matrix with a smaller squared pivot counts as singular.</summary>
    public const double SmallestPivot = 1e-12;

    private const int Panel = 48;
    private const int RowsPerChunk = 96;

    // So much of a strip stays in the first cache while it meets the whole panel.
    private const int ColumnsPerPass = 96;

    private static int Height => Strips.Height;

    /// <summary>½ ln det, or NaN if the matrix is singular. Overwrites the matrix with its factor.</summary>
    /// <param name="matrix">Its padding is ignored.</param>
    /// <param name="workers">Where to compute.</param>
    /// <param name="rows">How many of its first rows count, if not all.</param>
    public static double HalfLogDeterminant(Triangle matrix, Workers workers, int? rows = null)
    {
        var (size, sum) = (rows ?? matrix.Size, 0.0);
        for (var panel = 0; panel < size && !double.IsNaN(sum); panel += Panel)
        {
            var (first, end) = (panel, Math.Min(size, panel + Panel));
            sum += Advance(matrix, size, first, first, end);
            workers.ForRanges(size - end, RowsPerChunk, (from, to) =>
                Advance(matrix, size, first, end + from, end + to)
            );
        }

        return sum;
    }

    /// <summary>
    /// The inverse of a factor that <see cref="HalfLogDeterminant"/> left, times a vector. Its squared length is the
    /// vector's in the inverse of the matrix.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Whiten(Triangle factor, double[] vector)
    {
        var (whitened, sums) = (new double[vector.Length], new double[Height]);
        for (var top = 0; top < vector.Length; top += Height)
        {
            var strip = factor.Values.AsSpan(factor.Start(top));
            for (var r = 0; r < Height; r += Vector<double>.Count)
            {
                var sum = Vector<double>.Zero;
                for (var k = 0; k < top; k++)
                {
                    sum += new Vector<double>(strip[(k * Height + r)..]) * whitened[k];
                }

                sum.CopyTo(sums, r);
            }

            for (var i = top; i < Math.Min(vector.Length, top + Height); i++)
            {
                whitened[i] = (vector[i] - sums[i - top]) * strip[i * Height + i - top];
                for (var r = i - top + 1; r < Height; r++)
                {
                    sums[r] += strip[i * Height + r] * whitened[i];
                }
            }
        }

        return whitened;
    }

    /// <summary>Works out one panel of some strips, and returns ½ ln of the pivots among them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Advance(Triangle matrix, int size, int first, int fromRow, int toRow)
    {
        var sum = 0.0;
        fixed (double* values = matrix.Values)
        {
            for (var top = fromRow; top < toRow; top += Height)
            {
                if (first == 0)
                {
                    ToStrip(matrix, top, Math.Min(size, top + Height));
                }

                var strip = values + matrix.Start(top);
                var end = Math.Min(Math.Min(size, first + Panel), top + Height);
                for (var k = 0; k < first; k += ColumnsPerPass)
                {
                    for (var j = first; j < end; j += Strips.TileWidth)
                    {
                        Subtract(strip, RowOf(matrix, values, j), j, k, Math.Min(first, k + ColumnsPerPass));
                    }
                }

                for (var j = first; j < end; j += Strips.TileWidth)
                {
                    var row = RowOf(matrix, values, j);
                    Subtract(strip, row, j, first, j);
                    sum += Solve(strip + j * Height, row + j * Height, Math.Min(Strips.TileWidth, end - j), j >= top);
                }
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* RowOf(Triangle matrix, double* values, int i) =>
        values + matrix.Start(i - i % Height) + i % Height;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(double* strip, double* rows, int j, int from, int to) =>
        Strips.AddProducts(strip + j * Height, Height, -1, strip + from * Height, rows + from * Height, to - from);

    /// <summary>Divides a tile by its square of the diagonal, and factorises that too if it is in the tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Solve(double* tile, double* square, int columns, bool hasSquare)
    {
        var product = 1.0;
        for (var c = 0; c < columns; c++)
        {
            var diagonal = square + c * Height + c;
            var reciprocal = *diagonal;
            if (hasSquare)
            {
                var pivot = *diagonal >= SmallestPivot ? *diagonal : double.NaN;
                (product, reciprocal) = (product * pivot, 1 / Math.Sqrt(pivot));
            }

            for (var r = 0; r < Height; r += Vector<double>.Count)
            {
                (Vector.Load(tile + c * Height + r) * reciprocal).Store(tile + c * Height + r);
            }

            for (var later = c + 1; later < columns; later++)
            {
                var weight = new Vector<double>(-square[c * Height + later]);
                for (var r = 0; r < Height; r += Vector<double>.Count)
                {
                    var to = tile + later * Height + r;
                    Vector.MultiplyAddEstimate(Vector.Load(tile + c * Height + r), weight, Vector.Load(to)).Store(to);
                }
            }

            if (hasSquare)
            {
                *diagonal = reciprocal;
            }
        }

        return hasSquare ? 0.5 * Math.Log(product) : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToStrip(Triangle matrix, int top, int end)
    {
        var length = top + Height;
        var strip = matrix.Values.AsSpan(matrix.Start(top), Height * length);
        var copy = ArrayPool<double>.Shared.Rent(strip.Length);
        strip.CopyTo(copy);
        strip[(end < length ? 0 : top * Height)..].Clear();
        fixed (
            double* rows = copy,
                columns = strip
        )
        {
            for (var i = top; i < end; i++)
            {
                var to = columns + i - top;
                for (double* from = rows + (i - top) * length, last = from + i; from <= last; from++, to += Height)
                {
                    *to = *from;
                }
            }
        }

        ArrayPool<double>.Shared.Return(copy);
    }
}
