using System.Numerics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>Mixes each unit's responses within small blocks of repeats, anew in every bin.</summary>
internal static class BlockShuffle
{
    public const int Size = 4;

    // Every length of a block divides it, so all turns of each are equally likely.
    private const int Turns = 12;
    private const int BinsPerChunk = 32;

    /// <summary>
    /// A block is of neighbouring repeats, or of any. For one <paramref name="number"/>, all else is the same for both.
    /// </summary>
    public static Raster Of(Raster raster, int number, bool neighbours, Workers workers)
    {
        var repeats = raster.Repeats;
        var mixed = new Raster(raster.Bins, repeats, raster.Units, raster.HasCounts);
        workers.ForRanges(raster.Bins, BinsPerChunk, (first, end) =>
        {
            var random = workers.Random(number, repeats, first, Size);
            var moved = new int[Turns * repeats];
            for (var bin = first; bin < end; bin++)
            {
                var order = random.Permutation(repeats);
                if (neighbours)
                {
                    Array.Sort(order);
                }

                FillMoves(moved, order, random.Next(Size));
                for (var unit = 0; unit < raster.Units; unit++)
                {
                    Move(raster, mixed, bin, unit, moved.AsSpan(random.Next(Turns) * repeats, repeats));
                }
            }
        });
        return mixed;
    }

    // [turn][repeat]: where it goes. The first block is cut short by the given number of places.
    private static void FillMoves(int[] moved, int[] order, int cut)
    {
        for (var place = 0; place < order.Length; place++)
        {
            var edge = place - (place + cut) % Size;
            var (start, end) = (Math.Max(0, edge), Math.Min(order.Length, edge + Size));
            for (var turn = 0; turn < Turns; turn++)
            {
                moved[turn * order.Length + order[place]] = order[start + (place - start + turn) % (end - start)];
            }
        }
    }

    private static void Move(Raster from, Raster to, int bin, int unit, ReadOnlySpan<int> moved)
    {
        var row = from.Row(bin, unit);
        for (var w = 0; w < row.Length; w++)
        {
            for (var bits = row[w]; bits != 0; bits &= bits - 1)
            {
                var repeat = 64 * w + BitOperations.TrailingZeroCount(bits);
                to.Add(bin, moved[repeat], unit, from.Spikes(bin, repeat, unit));
            }
        }
    }
}
