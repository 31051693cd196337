using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// Counts the bits that each pair of bit vectors shares. A table has a row for each position, with half a byte for each
/// of a group of vectors. One vector's counts with the whole group are the sum of the rows at its set bits, so only
/// those cost time.
/// </summary>
internal sealed unsafe class Coincidences(int mostVectors, int mostWords)
{
    /// <summary>The sums have 16 bits, so one call takes no more.</summary>
    public const int MostWords = 512;

    // The table of so many words fits the second cache.
    private const int WordsPerBlock = 16;
    private const int VectorsPerRow = 4;
    private const int MostInNibble = 15;
    private const int MostInByte = 17 * MostInNibble;

    // For each byte, the positions of its set bits and then the others.
    private static readonly Vector128<ushort>[] PositionsInByte =
    [
        .. Enumerable
            .Range(0, 256)
            .Select(bits =>
                Vector128.Create<ushort>([
                    .. Enumerable.Range(0, 8).OrderBy(bit => ~bits >> bit & 1).Select(bit => (ushort)bit),
                ])
            ),
    ];

    private readonly AlignedBuffer<byte> table = new(64 * Math.Min(mostWords, WordsPerBlock) * RowBytes);
    private readonly ushort[] sums = new ushort[mostVectors * Group];
    private readonly ushort[] positions = new ushort[64 * WordsPerBlock + Vector128<ushort>.Count];

    /// <summary>How many vectors make a group.</summary>
    public static int Group => 2 * RowBytes;

    private static int RowBytes => VectorsPerRow * Vector<byte>.Count;

    /// <summary>Writes the counts of all pairs, and each vector's own on the diagonal.</summary>
    /// <param name="bits">Vectors of <paramref name="words"/> words each.</param>
    /// <param name="words">Their length.</param>
    /// <param name="chosen">Which of them make the rows of the result.</param>
    /// <param name="counts">Its first rows are overwritten.</param>
    public void Count(ReadOnlySpan<ulong> bits, int words, ReadOnlySpan<int> chosen, Triangle counts)
    {
        counts.Values.AsSpan(0, counts.Start(chosen.Length)).Clear();
        for (var first = 0; first < chosen.Length; first += Group)
        {
            for (var word = 0; word < words; word += MostWords)
            {
                Add(bits[word..], words, Math.Min(MostWords, words - word), chosen, first, counts);
            }
        }
    }

    /// <summary>
    /// Adds the part of that from the first words of the vectors, for the group of columns from
    /// <paramref name="first"/>. Several threads may add to one result.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<ulong> bits, int stride, int words, ReadOnlySpan<int> chosen, int first, Triangle to)
    {
        sums.AsSpan(0, (chosen.Length - first) * Group).Clear();
        for (var word = 0; word < words; word += WordsPerBlock)
        {
            AddBlock(bits[word..], stride, Math.Min(WordsPerBlock, words - word), chosen[first..]);
        }

        lock (to)
        {
            fixed (double* values = to.Values)
            fixed (ushort* all = sums)
            {
                for (var i = first; i < chosen.Length; i++)
                {
                    var row = values + to.Start(i) + first;
                    var own = all + (i - first) * Group;
                    var end = Math.Min(Group, i - first + 1);
                    nint j = 0;
                    for (; j + Vector<ushort>.Count <= end; j += Vector<ushort>.Count)
                    {
                        var counts = Vector.Load(own + j);
                        AddWide((Vector<double>*)(row + j), Vector.WidenLower(counts));
                        AddWide((Vector<double>*)(row + j) + 2, Vector.WidenUpper(counts));
                    }

                    for (; j < end; j++)
                    {
                        row[j] += own[j];
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBlock(ReadOnlySpan<ulong> bits, int stride, int words, ReadOnlySpan<int> chosen)
    {
        fixed (ushort* all = sums)
        fixed (Vector128<ushort>* inByte = PositionsInByte)
        fixed (ushort* set = positions)
        {
            var rows = table.Start;
            new Span<byte>(rows, 64 * words * RowBytes).Clear();
            for (var i = 0; i < chosen.Length; i++)
            {
                var found = List(bits.Slice(chosen[i] * stride, words), inByte, set);
                for (var done = 0; done < found; done += MostInByte)
                {
                    AddRows(rows, set + done, Math.Min(MostInByte, found - done), all + i * Group);
                }

                if (i < Group)
                {
                    var column = rows + i % RowBytes;
                    var one = (byte)(i < RowBytes ? 1 : 16);
                    for (nint k = 0; k < found; k++)
                    {
                        column[(nint)set[k] * RowBytes] |= one;
                    }

                    all[i * Group + i] += (ushort)found;
                }
            }
        }
    }

    // Writes the positions of the set bits, with no branch to mispredict, and returns how many there are.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static int List(ReadOnlySpan<ulong> words, Vector128<ushort>* inByte, ushort* positions)
    {
        var to = positions;
        var first = Vector128<ushort>.Zero;
        fixed (ulong* start = words)
        {
            for (byte* from = (byte*)start, end = from + 8 * words.Length; from < end; from += 4)
            {
                nuint a = from[0],
                    b = from[1],
                    c = from[2],
                    d = from[3];
                (inByte[a] + first).Store(to);
                (inByte[b] + first + Vector128.Create((ushort)8)).Store(to += nuint.PopCount(a));
                (inByte[c] + first + Vector128.Create((ushort)16)).Store(to += nuint.PopCount(b));
                (inByte[d] + first + Vector128.Create((ushort)24)).Store(to += nuint.PopCount(c));
                to += nuint.PopCount(d);
                first += Vector128.Create((ushort)32);
            }
        }

        return (int)(to - positions);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(byte* rows, ushort* picked, int count, ushort* sums)
    {
        Vector<byte> low0,
            low1,
            low2,
            low3,
            high0,
            high1,
            high2,
            high3;
        low0 = low1 = low2 = low3 = high0 = high1 = high2 = high3 = default;
        var end = picked + count;
        while (picked < end)
        {
            Vector<byte> a,
                b,
                c,
                d;
            a = b = c = d = default;
            for (var stop = picked + Math.Min(MostInNibble, end - picked); picked < stop; picked++)
            {
                var row = (Vector<byte>*)(rows + (nint)(*picked) * RowBytes);
                a += row[0];
                b += row[1];
                c += row[2];
                d += row[3];
            }

            var nibble = new Vector<byte>(MostInNibble);
            low0 += a & nibble;
            low1 += b & nibble;
            low2 += c & nibble;
            low3 += d & nibble;
            high0 += a >> 4;
            high1 += b >> 4;
            high2 += c >> 4;
            high3 += d >> 4;
        }

        var to = (Vector<ushort>*)sums;
        AddWide(to, low0, low1);
        AddWide(to + 4, low2, low3);
        AddWide(to + 8, high0, high1);
        AddWide(to + 12, high2, high3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWide(Vector<double>* to, Vector<uint> counts)
    {
        to[0] += BitVectors.ToDouble(Vector.WidenLower(counts));
        to[1] += BitVectors.ToDouble(Vector.WidenUpper(counts));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddWide(Vector<ushort>* to, Vector<byte> first, Vector<byte> second)
    {
        to[0] += Vector.WidenLower(first);
        to[1] += Vector.WidenUpper(first);
        to[2] += Vector.WidenLower(second);
        to[3] += Vector.WidenUpper(second);
    }
}
