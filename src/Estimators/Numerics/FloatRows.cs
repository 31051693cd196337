using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// A single-precision matrix whose rows are padded with zeros to whole vectors. Sums run in an order that depends on
/// its size alone, and never on where it lies in memory.
/// </summary>
internal sealed unsafe class FloatRows
{
    private const int VectorsAtOnce = 8;
    private const int FloatsPerLine = 16;

    // Pinned, so that rows can start on a cache line.
    private readonly float[] storage;
    private readonly float* first;

    public FloatRows(int rows, int columns)
    {
        const int Line = FloatsPerLine * sizeof(float);
        (Rows, Columns, Stride) = (rows, columns, Padded(columns));
        storage = GC.AllocateArray<float>(checked(rows * Stride + FloatsPerLine), pinned: true);
        var address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(storage));
        first = (float*)((address + Line - 1) / Line * Line);
        Offset = (int)(((nuint)first - address) / sizeof(float));
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The length of a row with its padding.</summary>
    public int Stride { get; }

    public Span<float> All => storage.AsSpan(Offset, Rows * Stride);

    private int Offset { get; }

    /// <summary>With its padding.</summary>
    public Span<float> this[int row] => storage.AsSpan(Offset + row * Stride, Stride);

    /// <summary>Whole cache lines, which are whole vectors on any processor.</summary>
    public static int Padded(int count) => (count + FloatsPerLine - 1) / FloatsPerLine * FloatsPerLine;

    public static Span<Vector<float>> Vectors(Span<float> row) => MemoryMarshal.Cast<float, Vector<float>>(row);

    /// <summary>Both are padded rows of one length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Dot(Span<float> first, Span<float> second)
    {
        var x = Vectors(first);
        var y = Vectors(second)[..x.Length];
        Vector<float> a = default,
            b = default,
            c = default,
            d = default;
        var i = 0;
        for (; i + 3 < x.Length; i += 4)
        {
            a = Vector.MultiplyAddEstimate(x[i], y[i], a);
            b = Vector.MultiplyAddEstimate(x[i + 1], y[i + 1], b);
            c = Vector.MultiplyAddEstimate(x[i + 2], y[i + 2], c);
            d = Vector.MultiplyAddEstimate(x[i + 3], y[i + 3], d);
        }

        for (; i < x.Length; i++)
        {
            a = Vector.MultiplyAddEstimate(x[i], y[i], a);
        }

        return Vector.Sum(a + b + (c + d));
    }

    /// <summary>target += weight × source, for padded rows of one length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<float> target, float weight, Span<float> source)
    {
        var y = Vectors(target);
        var x = Vectors(source)[..y.Length];
        for (var i = 0; i < y.Length; i++)
        {
            y[i] = Vector.MultiplyAddEstimate(x[i], new(weight), y[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<float> row, float factor)
    {
        foreach (ref var vector in Vectors(row))
        {
            vector *= factor;
        }
    }

    /// <summary>Element by element, for padded rows of one length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Span<float> target, Span<float> first, Span<float> second)
    {
        var y = Vectors(target);
        Span<Vector<float>> a = Vectors(first)[..y.Length],
            b = Vectors(second)[..y.Length];
        for (var i = 0; i < y.Length; i++)
        {
            y[i] = a[i] * b[i];
        }
    }

    /// <summary>The dot product of every pair of rows, times a factor.</summary>
    public Triangle Products(double factor, Workers workers)
    {
        const int RowsPerChunk = 8;

        var products = new Triangle(Rows);
        workers.ForRanges(Rows, RowsPerChunk, (start, end) =>
        {
            for (var j = 0; j < end; j++)
            {
                for (var i = Math.Max(start, j); i < end; i++)
                {
                    products.Row(i)[j] = factor * Dot(this[i], this[j]);
                }
            }
        });
        return products;
    }

    public FloatRows Copy()
    {
        var copy = new FloatRows(Rows, Columns);
        All.CopyTo(copy.All);
        return copy;
    }

    /// <summary>Sets a column to one of another matrix with as many rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyColumn(int column, FloatRows source, int sourceColumn)
    {
        Span<float> to = All,
            from = source.All;
        for (var row = 0; row < Rows; row++)
        {
            to[row * Stride + column] = from[row * source.Stride + sourceColumn];
        }
    }

    /// <summary>Adds to <paramref name="target"/> the first rows, each times its weight.</summary>
    public void AddRows(Span<float> target, ReadOnlySpan<float> weights) => AddRows(target, weights, []);

    /// <summary>Adds to <paramref name="target"/> the given rows, each times its weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRows(Span<float> target, ReadOnlySpan<float> weights, ReadOnlySpan<int> rows)
    {
        nint stride = Stride / Vector<float>.Count,
            count = weights.Length,
            at = 0;
        var matrix = (Vector<float>*)first;
        fixed (
            float* sums = target[..Stride],
                w = weights
        )
        fixed (int* index = rows)
        {
            // The same sums in the same order, so the result is the same to the bit.
            var perWide = Vector512<float>.Count / Vector<float>.Count;
            for (; Avx512F.IsSupported && at + VectorsAtOnce * perWide <= stride; at += VectorsAtOnce * perWide)
            {
                AddWide((Vector512<float>*)((Vector<float>*)sums + at), (float*)(matrix + at), w, index, count);
            }

            for (; at + VectorsAtOnce <= stride; at += VectorsAtOnce)
            {
                var y = (Vector<float>*)sums + at;
                Vector<float> a = y[0],
                    b = y[1],
                    c = y[2],
                    d = y[3],
                    e = y[4],
                    f = y[5],
                    g = y[6],
                    h = y[7];
                for (nint j = 0; j < count; j++)
                {
                    var x = matrix + (index is null ? j : index[j]) * stride + at;
                    var weight = new Vector<float>(w[j]);
                    a = Vector.MultiplyAddEstimate(x[0], weight, a);
                    b = Vector.MultiplyAddEstimate(x[1], weight, b);
                    c = Vector.MultiplyAddEstimate(x[2], weight, c);
                    d = Vector.MultiplyAddEstimate(x[3], weight, d);
                    e = Vector.MultiplyAddEstimate(x[4], weight, e);
                    f = Vector.MultiplyAddEstimate(x[5], weight, f);
                    g = Vector.MultiplyAddEstimate(x[6], weight, g);
                    h = Vector.MultiplyAddEstimate(x[7], weight, h);
                }

                (y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]) = (a, b, c, d, e, f, g, h);
            }

            for (; at < stride; at++)
            {
                var sum = ((Vector<float>*)sums)[at];
                for (nint j = 0; j < count; j++)
                {
                    sum = Vector.MultiplyAddEstimate(
                        matrix[(index is null ? j : index[j]) * stride + at],
                        new(w[j]),
                        sum
                    );
                }

                ((Vector<float>*)sums)[at] = sum;
            }
        }

        GC.KeepAlive(storage);
    }

    /// <summary>
    /// The leading singular vectors, by subspace iteration. Each direction has unit length and a value for each row,
    /// and its projection is the sum of the rows with those weights.
    /// </summary>
    public (FloatRows Directions, FloatRows Projections) LeadingDirections(int count)
    {
        // They only start a fit, so they need not be exact.
        const int Iterations = 8;

        FloatRows directions = new(count, Rows),
            projections = new(count, Columns);
        var random = new SplitMix(Rows, Columns);
        for (var iteration = 0; iteration <= Iterations; iteration++)
        {
            for (var k = 0; k < count; k++)
            {
                var direction = directions[k];
                for (var i = 0; i < Rows; i++)
                {
                    direction[i] = iteration == 0 ? random.NextNormal() : Dot(this[i], projections[k]);
                }

                directions.MakeOrthonormal(k);
                projections[k].Clear();
                AddRows(projections[k], direction[..Rows]);
            }
        }

        return (directions, projections);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddWide(Vector512<float>* y, float* columns, float* weights, int* index, nint count)
    {
        nint stride = Stride;
        Vector512<float> a = y[0],
            b = y[1],
            c = y[2],
            d = y[3],
            e = y[4],
            f = y[5],
            g = y[6],
            h = y[7];
        for (nint j = 0; j < count; j++)
        {
            var x = (Vector512<float>*)(columns + (index is null ? j : index[j]) * stride);
            var weight = Vector512.Create(weights[j]);
            a = Avx512F.FusedMultiplyAdd(x[0], weight, a);
            b = Avx512F.FusedMultiplyAdd(x[1], weight, b);
            c = Avx512F.FusedMultiplyAdd(x[2], weight, c);
            d = Avx512F.FusedMultiplyAdd(x[3], weight, d);
            e = Avx512F.FusedMultiplyAdd(x[4], weight, e);
            f = Avx512F.FusedMultiplyAdd(x[5], weight, f);
            g = Avx512F.FusedMultiplyAdd(x[6], weight, g);
            h = Avx512F.FusedMultiplyAdd(x[7], weight, h);
        }

        (y[0], y[1], y[2], y[3], y[4], y[5], y[6], y[7]) = (a, b, c, d, e, f, g, h);
    }

    // A row that lies among the earlier ones becomes zero.
    private void MakeOrthonormal(int row)
    {
        const float Rounding = 1e-8f;
        var before = Dot(this[row], this[row]);
        for (var earlier = 0; earlier < row; earlier++)
        {
            AddScaled(this[row], -Dot(this[row], this[earlier]), this[earlier]);
        }

        var after = Dot(this[row], this[row]);
        Scale(this[row], after > Rounding * before ? 1 / MathF.Sqrt(after) : 0);
    }
}
