using System.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>Something that is summed over the bins in which both units of a pair fired at all.</summary>
internal interface IPairSum
{
    /// <summary>Adds a bin of this many repeats, in which the units fired in a and b, and together in k.</summary>
    void Add(int repeats, int a, int b, int k);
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
                    sum.Add(repeats, a, b, k);
                }
            }
        }

        return sum;
    }
}
