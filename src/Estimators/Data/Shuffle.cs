using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>Destroys correlations between units.</summary>
internal static class Shuffle
{
    private const int BinsPerChunk = 64;

    /// <summary>
    /// Permutes each unit's repeats, independently in every bin, which destroys noise correlations only.
    /// </summary>
    public static Raster Repeats(Raster raster, int number, Workers workers)
    {
        var shuffled = new Raster(raster.Bins, raster.Repeats, raster.Units);
        workers.ForRanges(raster.Bins, BinsPerChunk, (start, end) =>
        {
            var random = workers.Random(number, raster.Repeats, start);
            var (first, length) = (start * raster.Units * raster.Words, (end - start) * raster.Units * raster.Words);
            var from = raster.Bits.AsSpan(first, length);
            var to = shuffled.Bits.AsSpan(first, length);
            if (raster.Words == 1)
            {
                ScatterWords(from, to, raster.Repeats, random);
            }
            else
            {
                Scatter(from, to, raster.Words, raster.Repeats, random);
            }
        });
        return shuffled;
    }

    /// <summary>Permutes each unit's bins as well as its repeats, which destroys stimulus correlations too.</summary>
    public static Raster Samples(Raster raster, int number, Workers workers)
    {
        var shuffled = new Raster(raster.Bins, raster.Repeats, raster.Units);
        var random = workers.Random(number, raster.Repeats, -1);
        for (var unit = 0; unit < raster.Units; unit++)
        {
            var spikes = Enumerable.Range(0, raster.Bins).Sum(bin => raster.Count(bin, unit));
            foreach (var sample in random.Permutation(checked(raster.Bins * raster.Repeats)).AsSpan(0, spikes))
            {
                shuffled.Set(sample / raster.Repeats, sample % raster.Repeats, unit);
            }
        }

        return shuffled;
    }

    // A permuted bit vector is a random set of the same size. The rarer of spikes and silences is drawn by rejection.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(ReadOnlySpan<ulong> from, Span<ulong> to, int words, int repeats, SplitMix seeded)
    {
        var random = seeded;
        for (var row = 0; row < from.Length; row += words)
        {
            var count = BitVectors.Count(from.Slice(row, words));
            var own = to.Slice(row, words);
            var rarer = Math.Min(count, repeats - count);
            for (var missing = rarer; missing > 0; missing = rarer - BitVectors.Count(own))
            {
                for (; missing > 0; missing--)
                {
                    var repeat = random.Next(repeats);
                    own[repeat >> 6] |= 1UL << repeat;
                }
            }

            if (count > repeats - count)
            {
                for (var w = 0; w < words; w++)
                {
                    own[w] ^= BitVectors.Ones(repeats - 64 * w);
                }
            }
        }
    }

    // The same draws for vectors of one word, which then stays in a register.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ScatterWords(ReadOnlySpan<ulong> from, Span<ulong> to, int repeats, SplitMix seeded)
    {
        var random = seeded;
        for (var row = 0; row < from.Length; row++)
        {
            var (count, word) = (BitOperations.PopCount(from[row]), 0UL);
            var rarer = Math.Min(count, repeats - count);
            for (var missing = rarer; missing > 0; missing = rarer - BitOperations.PopCount(word))
            {
                for (; missing > 0; missing--)
                {
                    word |= 1UL << random.Next(repeats);
                }
            }

            to[row] = count > repeats - count ? word ^ BitVectors.Ones(repeats) : word;
        }
    }
}
