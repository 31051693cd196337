using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>The units that fired in some repeats of one bin and not in all.</summary>
internal sealed unsafe class VaryingUnits(Raster raster)
{
    // Once sorted, where the units of each count end.
    private readonly int[] ends = new int[raster.Repeats + 1];

    // Their indices and then their counts, with room for one more, and the same again to sort into.
    private int[] lists = new int[2 * (raster.Units + 1)];
    private int[] spare = new int[2 * (raster.Units + 1)];
    private int bin;

    public int Length { get; private set; }

    /// <summary>Indices into <see cref="Bits"/>, in rows.</summary>
    public ReadOnlySpan<int> Units => lists.AsSpan(0, Length);

    public ReadOnlySpan<int> Counts => lists.AsSpan(lists.Length / 2, Length);

    /// <summary>Those of all units.</summary>
    public ReadOnlySpan<ulong> Bits => raster.Rows(bin);

    /// <summary>How many fired in at most so many repeats. They must be sorted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int UpTo(int count) => ends[Math.Min(count, ends.Length - 1)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(int inBin)
    {
        bin = inBin;
        var (all, words, repeats) = (raster.Units, raster.Words, raster.Repeats);
        fixed (ulong* bits = Bits)
        fixed (int* units = lists)
        {
            var row = bits;
            var next = units;
            for (var unit = 0; unit < all; unit++, row += words)
            {
                var count = BitOperations.PopCount(row[0]);
                for (nint w = 1; w < words; w++)
                {
                    count += BitOperations.PopCount(row[w]);
                }

                (next[0], next[all + 1]) = (unit, count);
                next += (uint)(count - 1) < (uint)(repeats - 1) ? 1 : 0;
            }

            Length = (int)(next - units);
        }
    }

    /// <summary>Puts them in the order of their counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort()
    {
        Array.Clear(ends);
        nint half = lists.Length / 2;
        fixed (
            int* from = lists,
                to = spare,
                places = ends
        )
        {
            foreach (var count in Counts)
            {
                places[count + 1]++;
            }

            for (int count = 1, before = 0; count < ends.Length; count++)
            {
                places[count] = before += places[count];
            }

            for (int* unit = from, end = from + Length; unit < end; unit++)
            {
                var place = to + places[unit[half]]++;
                (place[0], place[half]) = (unit[0], unit[half]);
            }
        }

        (lists, spare) = (spare, lists);
    }
}
