using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>
/// Tallies the pairs whose counts are both small by (a, b, k), so that each kind's term is worked out only once. A
/// table has a row for each repeat and a byte for each unit: one unit's k with all the others is a sum of its rows.
/// </summary>
internal sealed unsafe class SmallPairs(Raster raster)
{
    /// <summary>The largest count that is small.</summary>
    public const int Most = 63;

    private readonly int stride = raster.Units + Lanes;

    // [a][k][b] for k ≤ a ≤ b. Pairs with equal counts are there in both orders.
    private readonly long[] tally = new long[Start(Math.Min(Most + 1, raster.Repeats))];
    private readonly int[] spikes = new int[raster.Units * Math.Min(Most, raster.Repeats)];
    private byte[]? table;

    private static int Lanes => Vector<byte>.Count;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NoiseSums Sum(SmallPairs[] parts, PairTerms terms)
    {
        var (sums, most) = (default(NoiseSums), Math.Min(Most, terms.Repeats - 1));
        for (var a = 1; a <= most; a++)
        {
            for (var b = a; b <= most; b++)
            {
                var all = 0L;
                for (var k = 0; k <= a; k++)
                {
                    var pairs = 0L;
                    foreach (var part in parts)
                    {
                        pairs += part.tally[Start(a) + k * (Most + 1) + b];
                    }

                    if ((pairs /= a == b ? 2 : 1) > 0)
                    {
                        var squared = terms.SquaredCorrelation(a, b, k);
                        sums.SecondOrder -= 0.5 * pairs * squared;
                        sums.Pairs += pairs * terms.PlugIn.Pair(a, b, k);
                        sums.LowBiasPairs += pairs * terms.LowBias.Pair(a, b, k);
                        sums.DoubleCounted += 0.5 * pairs * Math.Log(terms.Uncorrelated(squared));
                        all += pairs;
                    }
                }

                sums.WhenShuffled += all > 0 ? all * terms.MeanWhenShuffled(b, a) : 0;
            }
        }

        return sums;
    }

    /// <summary>Takes one bin, sorted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(VaryingUnits varying)
    {
        var small = varying.UpTo(Most);
        if (small < 2)
        {
            return;
        }

        var words = raster.Words;
        fixed (ulong* bits = varying.Bits)
        fixed (byte* rows = table ??= new byte[checked(raster.Repeats * stride)])
        fixed (
            int* all = spikes,
                units = varying.Units,
                counts = varying.Counts
        )
        {
            var end = all;
            for (var i = 0; i < small; i++)
            {
                for (var w = 0; w < words; w++)
                {
                    for (var word = bits[units[i] * words + w]; word != 0; word &= word - 1)
                    {
                        rows[(*end++ = (64 * w + BitOperations.TrailingZeroCount(word)) * stride) + i] = 1;
                    }
                }
            }

            // A byte counts the units of one call, so there are at most 255.
            var next = all;
            for (int i = 0, alike; i < small; i += alike, next += alike * counts[i - 1])
            {
                var (a, first) = (counts[i], varying.UpTo(counts[i] - 1));
                alike = Math.Min(byte.MaxValue, varying.UpTo(a) - i);
                Tally(rows + first, next, a, alike, counts + first, small - first);
            }

            next = all;
            for (var i = 0; i < small; i++)
            {
                for (var own = next + counts[i]; next < own; next++)
                {
                    rows[*next + i] = 0;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Start(int a) => a * (a + 1) / 2 * (Most + 1);

    /// <summary>Pairs some units that have <paramref name="a"/> spikes with all that have as many or more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tally(byte* rows, int* listed, nint a, int alike, int* counts, int others)
    {
        var shared = stackalloc Vector<byte>[alike];

        fixed (long* own = &tally[Start((int)a)])
        {
            for (var left = 0; left < others; left += Lanes)
            {
                var (most, width) = (Vector<byte>.Zero, Math.Min(Lanes, others - left));
                var spike = listed;
                for (nint i = 0; i < alike; i++)
                {
                    var both = Vector<byte>.Zero;
                    for (var end = spike + a; spike < end; spike++)
                    {
                        both += Vector.Load(rows + left + *spike);
                    }

                    most = Vector.Max(most, shared[i] = both);
                }

                if (alike > a)
                {
                    TallyByK(shared, alike, most, counts + left, width, own);
                    continue;
                }

                for (nint i = 0; i < alike; i++)
                {
                    var k = (byte*)(shared + i);
                    for (nint j = 0; j < width; j++)
                    {
                        own[k[j] * (Most + 1) + counts[left + j]]++;
                    }
                }
            }

            // Each was paired with itself too.
            own[a * (Most + 1) + a] -= alike;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TallyByK(Vector<byte>* shared, int alike, Vector<byte> most, int* counts, int width, long* own)
    {
        var found = stackalloc byte[Lanes];
        for (byte k = 0; Vector.GreaterThanOrEqualAny(most, new(k)); k++, own += Most + 1)
        {
            var (wanted, pairs) = (new Vector<byte>(k), Vector<byte>.Zero);
            for (nint i = 0; i < alike; i++)
            {
                pairs -= Vector.Equals(shared[i], wanted);
            }

            if (width == Lanes && counts[0] == counts[width - 1])
            {
                own[counts[0]] += Vector.Sum(Vector.WidenLower(pairs) + Vector.WidenUpper(pairs));
                continue;
            }

            pairs.Store(found);
            for (nint j = 0; j < width; j++)
            {
                own[counts[j]] += found[j];
            }
        }
    }
}
