using System.Buffers;
using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// One value for each spike of a batch. Its array may be borrowed from a pool, so that ingest leaves no garbage.
/// </summary>
[CollectionBuilder(typeof(Column), nameof(Column.Create))]
internal readonly struct Column<T>(T[] items, int length, bool borrowed) : IReadOnlyList<T>
{
    public int Length => length;

    public Span<T> Span => items.AsSpan(0, length);

    int IReadOnlyCollection<T>.Count => length;

    public T this[int index] => Span[index];

    public static implicit operator Column<T>(T[] items) => new(items, items.Length, borrowed: false);

    /// <summary>
    /// Only its one owner may call this, once, and nothing may read the column afterwards. Not calling it is harmless.
    /// </summary>
    public void GiveBack()
    {
        if (borrowed)
        {
            ArrayPool<T>.Shared.Return(items);
        }
    }

    public IEnumerator<T> GetEnumerator() => items.Take(length).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

internal static class Column
{
    public static Column<T> Create<T>(ReadOnlySpan<T> values) => values.ToArray();

    /// <summary>Its contents are whatever <paramref name="fill"/> writes at the start of the array.</summary>
    public static Column<T> Borrow<T>(int length, Action<T[]>? fill = null)
    {
        var items = ArrayPool<T>.Shared.Rent(length);
        fill?.Invoke(items);
        return new(items, length, borrowed: true);
    }

    public static Column<T> BorrowCopy<T>(this Column<T> column) =>
        Borrow<T>(column.Length, items => column.Span.CopyTo(items));

    /// <summary>
    /// The least and the greatest. With no ticks they are the wrong way round, as far apart as can be.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (long First, long Last) Range(this Column<long> ticks)
    {
        var vectors = MemoryMarshal.Cast<long, Vector<long>>(ticks.Span);
        Vector<long> least = new(long.MaxValue),
            most = new(long.MinValue);
        foreach (var vector in vectors)
        {
            (least, most) = (Vector.Min(least, vector), Vector.Max(most, vector));
        }

        var (first, last) = (long.MaxValue, long.MinValue);
        for (var lane = 0; lane < Vector<long>.Count; lane++)
        {
            (first, last) = (Math.Min(first, least[lane]), Math.Max(last, most[lane]));
        }

        foreach (var tick in ticks.Span[(vectors.Length * Vector<long>.Count)..])
        {
            (first, last) = (Math.Min(first, tick), Math.Max(last, tick));
        }

        return (first, last);
    }
}
