using System.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>Something that is summed over the bins in which both units of a pair fired at all.</summary>
internal interface IPairSum
{
    /// <summary>
    /// Adds a bin of this many repeats, with the sums of both units' responses, products and squares.
    /// </summary>
    void Add(int repeats, double a, double b, double k, double aa, double bb);
}

/// <summary>Walks through one pair's counts, for results that are wanted pair by pair.</summary>
internal static class PairCounts
{
    public static TSum Sum<TSum>(this UnitColumns columns, int i, int j)
        where TSum : struct, IPairSum
    {
        var sum = default(TSum);
        for (var s = 0; s < columns.Responses.Rasters.Count; s++)
        {
            if (columns.Responses.HasCounts)
            {
                AddCounts(ref sum, columns.Responses.Rasters[s], i, j);
                continue;
            }

            var (words, repeats) = (columns.Responses.Rasters[s].Words, columns.Responses.Rasters[s].Repeats);
            ulong[] first = columns[s, i],
                second = columns[s, j];
            for (var start = 0; start < first.Length; start += words)
            {
                var (a, b, k) = (0, 0, 0);
                for (var w = start; w < start + words; w++)
                {
                    a += BitOperations.PopCount(first[w]);
                    b += BitOperations.PopCount(second[w]);
                    k += BitOperations.PopCount(first[w] & second[w]);
                }

                if (a * b != 0)
                {
                    sum.Add(repeats, a, b, k, a, b);
                }
            }
        }

        return sum;
    }

    private static void AddCounts<TSum>(ref TSum sum, Raster raster, int i, int j)
        where TSum : struct, IPairSum
    {
        for (var bin = 0; bin < raster.Bins; bin++)
        {
            Span<ushort> first = raster.Counts(bin, i),
                second = raster.Counts(bin, j);
            long a = 0,
                b = 0,
                k = 0,
                aa = 0,
                bb = 0;
            for (var repeat = 0; repeat < first.Length; repeat++)
            {
                long x = first[repeat],
                    y = second[repeat];
                (a, b, k, aa, bb) = (a + x, b + y, k + x * y, aa + x * x, bb + y * y);
            }

            if (a * b != 0)
            {
                sum.Add(raster.Repeats, a, b, k, aa, bb);
            }
        }
    }
}
