using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// A single-precision matrix whose rows are padded with zeros to whole vectors. Sums run in an order that depends on
/// its size alone, and never on where it lies in memory.
/// </summary>
internal sealed unsafe class FloatRows
{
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
    public Span<float> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => storage.AsSpan(Offset + row * Stride, Stride);
    }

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

    public FloatRows Copy() => First(Rows);

    /// <summary>A copy of so many rows.</summary>
    public FloatRows First(int rows)
    {
        var copy = new FloatRows(rows, Columns);
        All[..(rows * Stride)].CopyTo(copy.All);
        return copy;
    }

    /// <summary>Of each row, without its padding.</summary>
    public float[] Means()
    {
        var (means, weights) = (new float[Rows], new float[Stride]);
        Array.Fill(weights, 1f / Columns, 0, Columns);
        Dots(weights, means);
        return means;
    }

    /// <summary>Takes each row's mean off it, and clears its padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FloatRows Centre()
    {
        var ones = new float[Stride];
        Array.Fill(ones, 1);
        foreach (var (row, mean) in Means().Index())
        {
            AddScaled(this[row], -mean, ones);
            this[row][Columns..].Clear();
        }

        return this;
    }

    public FloatRows SelectColumns(int[] columns)
    {
        var selected = new FloatRows(Rows, columns.Length);
        for (var row = 0; row < Rows; row++)
        {
            Span<float> from = this[row],
                to = selected[row];
            for (var i = 0; i < columns.Length; i++)
            {
                to[i] = from[columns[i]];
            }
        }

        return selected;
    }

    /// <summary>The reverse of <see cref="SelectColumns"/>, for the rows that the source has.</summary>
    public void SetColumns(int[] columns, FloatRows source)
    {
        for (var row = 0; row < source.Rows; row++)
        {
            Span<float> from = source[row],
                to = this[row];
            for (var i = 0; i < columns.Length; i++)
            {
                to[columns[i]] = from[i];
            }
        }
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

    /// <summary>Adds to <paramref name="target"/> the given rows, or else the first, each times its weight.</summary>
    public void AddRows(Span<float> target, ReadOnlySpan<float> weights, ReadOnlySpan<int> rows = default) =>
        SumRows(target, target, weights, rows);

    /// <summary>The same, added to <paramref name="start"/> and not to what the target holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SumRows(
        Span<float> target,
        ReadOnlySpan<float> start,
        ReadOnlySpan<float> weights,
        ReadOnlySpan<int> rows
    )
    {
        fixed (
            float* y = target[..Stride],
                x = start[..Stride],
                w = weights,
                held = storage
        )
        fixed (int* index = rows)
        {
            new PickedRows(first, Stride, index, weights.Length).Sum(y, x, w, Avx512F.IsSupported);
        }
    }

    /// <inheritdoc cref="PickedRows.SubtractLogOfProduct"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractLogOfProduct(Span<float> target, ReadOnlySpan<float> weights, ReadOnlySpan<int> rows)
    {
        fixed (
            float* y = target[..Stride],
                w = weights,
                held = storage
        )
        fixed (int* index = rows)
        {
            new PickedRows(first, Stride, index, weights.Length).SubtractLogOfProduct(y, w);
        }
    }

    /// <summary>Adds to the given rows, or else the first, the source times each one's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddToRows(ReadOnlySpan<float> source, ReadOnlySpan<float> weights, ReadOnlySpan<int> rows = default)
    {
        fixed (
            float* x = source[..Stride],
                w = weights,
                held = storage
        )
        fixed (int* index = rows)
        {
            new PickedRows(first, Stride, index, weights.Length).Add(x, w);
        }
    }

    /// <summary>The dot products of another row with the given rows, or else the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Dots(ReadOnlySpan<float> other, Span<float> results, ReadOnlySpan<int> rows = default)
    {
        fixed (
            float* x = other[..Stride],
                y = results,
                held = storage
        )
        fixed (int* index = rows)
        {
            new PickedRows(first, Stride, index, results.Length).Dots(x, y);
        }
    }

    /// <summary>
    /// The leading singular vectors, by subspace iteration. Each direction has unit length and a value for each row,
    /// and its projection is the sum of the rows with those weights.
    /// </summary>
    public (FloatRows Directions, FloatRows Projections) LeadingDirections(int count, Workers workers)
    {
        // They only start a fit, so they need not be exact.
        const int Iterations = 8;

        FloatRows directions = new(count, Rows),
            projections = new(count, Columns);
        var random = workers.Random(Rows, Columns);
        for (var iteration = 0; iteration <= Iterations; iteration++)
        {
            for (var k = 0; k < count; k++)
            {
                var direction = directions[k];
                Dots(projections[k], direction[..Rows]);
                for (var i = 0; iteration == 0 && i < Rows; i++)
                {
                    direction[i] = random.NextNormal();
                }

                directions.MakeOrthonormal(k);
                projections[k].Clear();
                AddRows(projections[k], direction[..Rows]);
            }
        }

        return (directions, projections);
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
