using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>
/// Sums the single-unit and pair terms of the noise entropy over all bins. Pairs with small counts, nearly all of them,
/// are only tallied by (a, b, k), and each kind's term is worked out once at the end.
/// </summary>
internal sealed unsafe class NoisePairs
{
    private const int BinsPerChunk = 16;
    private const int SmallShift = 6;
    private const int Small = 1 << SmallShift;

    // Factors are multiplied to save logarithms, until the product is this small.
    private const double NearUnderflow = 1e-200;

    private readonly Raster raster;
    private readonly PairTerms terms;

    // tally[a][k][b], for k up to a.
    private readonly long[] tally;

    // One bin's varying units: those with small counts from the front, the others from the back.
    private readonly ulong[] bits;
    private readonly int[] counts;

    private readonly Dictionary<(int A, int B), double> shuffledMeans = [];
    private readonly Dictionary<int, int> unitsWithCount = [];

    private NoisePairs(Raster raster, PairTerms terms)
    {
        (this.raster, this.terms) = (raster, terms);
        tally = new long[TallyStart(Math.Min(Small, raster.Repeats))];
        bits = new ulong[raster.Units * raster.Words];
        counts = new int[raster.Units];
    }

    public static NoiseSums Sum(Raster raster, double shrinkage, Workers workers)
    {
        var terms = new PairTerms(raster.Repeats, shrinkage);
        var chunks = new NoiseSums[(raster.Bins + BinsPerChunk - 1) / BinsPerChunk];
        var used = workers.For(
            chunks.Length,
            () => new NoisePairs(raster, terms),
            (chunk, scratch) =>
            {
                for (var bin = chunk * BinsPerChunk; bin < Math.Min(raster.Bins, (chunk + 1) * BinsPerChunk); bin++)
                {
                    scratch.Add(bin, ref chunks[chunk]);
                }
            }
        );

        var sums = SumTallies([.. used.Select(scratch => scratch.tally)], terms);
        foreach (var chunk in chunks)
        {
            sums.Add(chunk);
        }

        return sums;
    }

    private static int TallyStart(int a) => a * (a + 1) / 2 * Small;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static NoiseSums SumTallies(long[][] tallies, PairTerms terms)
    {
        var sums = default(NoiseSums);
        for (var a = 1; a < Math.Min(Small, terms.Repeats); a++)
        {
            for (var b = 1; b <= a; b++)
            {
                var all = 0L;
                for (var k = 0; k <= b; k++)
                {
                    var pairs = 0L;
                    foreach (var tally in tallies)
                    {
                        pairs +=
                            tally[TallyStart(a) + k * Small + b] + (a == b ? 0 : tally[TallyStart(b) + k * Small + a]);
                    }

                    if (pairs > 0)
                    {
                        var squared = terms.SquaredCorrelation(a, b, k);
                        sums.SecondOrder -= 0.5 * pairs * squared;
                        sums.Pairs += pairs * terms.PlugIn.Pair(a, b, k);
                        sums.LowBiasPairs += pairs * terms.LowBias.Pair(a, b, k);
                        sums.DoubleCounted += 0.5 * pairs * Math.Log(terms.Uncorrelated(squared));
                        all += pairs;
                    }
                }

                sums.WhenShuffled += all > 0 ? all * terms.MeanWhenShuffled(a, b) : 0;
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int bin, ref NoiseSums sums)
    {
        var (small, large) = (0, raster.Units);
        for (var unit = 0; unit < raster.Units; unit++)
        {
            var count = raster.Count(bin, unit);
            if (count > 0 && count < raster.Repeats)
            {
                var place = count < Small ? small++ : --large;
                counts[place] = count;
                var row = raster.Row(bin, unit);
                for (var w = 0; w < row.Length; w++)
                {
                    bits[place * row.Length + w] = row[w];
                }

                sums.Zeroth += terms.PlugIn.Single(count);
                sums.LowBiasZeroth += terms.LowBias.Single(count);
            }
        }

        TallySmall(small);
        if (large < raster.Units)
        {
            AddLarge(small, large, ref sums);
            sums.WhenShuffled += LargeWhenShuffled(small, large);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TallySmall(int small)
    {
        nint words = raster.Words;
        fixed (ulong* x = bits)
        fixed (int* c = counts)
        fixed (long* all = tally)
        {
            for (nint i = 1; i < small; i++)
            {
                var own = all + TallyStart(c[i]);
                if (words == 1)
                {
                    var word = x[i];
                    for (nint j = 0; j < i; j++)
                    {
                        own[(ulong.PopCount(word & x[j]) << SmallShift) + (uint)c[j]]++;
                    }
                }
                else
                {
                    for (nint j = 0; j < i; j++)
                    {
                        own[(Both(x + i * words, x + j * words, words) << SmallShift) + c[j]]++;
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLarge(int small, int large, ref NoiseSums sums)
    {
        nint words = raster.Words;
        double squares = 0,
            pairs = 0,
            lowBiasPairs = 0,
            product = 1,
            logs = 0;
        fixed (ulong* x = bits)
        {
            for (var i = large; i < raster.Units; i++)
            {
                for (var j = small == 0 ? large : 0; j < i; j = j + 1 == small ? large : j + 1)
                {
                    var (a, b, k) = (counts[i], counts[j], Both(x + i * words, x + j * words, words));
                    var squared = terms.SquaredCorrelation(a, b, k);
                    squares += squared;
                    pairs += terms.PlugIn.Pair(a, b, k);
                    lowBiasPairs += terms.LowBias.Pair(a, b, k);
                    product *= terms.Uncorrelated(squared);
                    if (product < NearUnderflow)
                    {
                        (logs, product) = (logs + Math.Log(product), 1);
                    }
                }
            }
        }

        sums.Add(
            new NoiseSums
            {
                SecondOrder = -0.5 * squares,
                Pairs = pairs,
                LowBiasPairs = lowBiasPairs,
                DoubleCounted = 0.5 * (logs + Math.Log(product)),
            }
        );
    }

    private double LargeWhenShuffled(int small, int large)
    {
        unitsWithCount.Clear();
        for (var i = small == 0 ? large : 0; i < raster.Units; i = i + 1 == small ? large : i + 1)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(unitsWithCount, counts[i], out _)++;
        }

        var sum = 0.0;
        foreach (var (a, withA) in unitsWithCount)
        {
            foreach (var (b, withB) in unitsWithCount)
            {
                var pairs =
                    a < Small || b > a ? 0
                    : a == b ? withA * (withA - 1) / 2
                    : withA * withB;
                if (pairs > 0)
                {
                    ref var mean = ref CollectionsMarshal.GetValueRefOrAddDefault(shuffledMeans, (a, b), out var known);
                    mean = known ? mean : terms.MeanWhenShuffled(a, b);
                    sum += pairs * mean;
                }
            }
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Both(ulong* x, ulong* y, nint words)
    {
        var count = 0;
        for (nint w = 0; w < words; w++)
        {
            count += BitOperations.PopCount(x[w] & y[w]);
        }

        return count;
    }
}
