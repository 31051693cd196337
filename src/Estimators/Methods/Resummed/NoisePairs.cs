using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>Sums the single-unit and pair terms of the noise entropy over all bins.</summary>
internal sealed unsafe class NoisePairs(Raster raster, PairTerms terms)
{
    private const int BinsPerChunk = 16;

    // Factors are multiplied to save logarithms, until the product is this small.
    private const double NearUnderflow = 1e-200;

    private readonly VaryingUnits varying = new(raster);
    private readonly SmallPairs small = new(raster);

    // For each unit: one over its variance, and the two entropies' parts that depend on its count alone.
    private readonly (double Scale, double PlugIn, double LowBias)[] alone = new (double, double, double)[raster.Units];
    private (Coincidences Counter, Triangle Counts)? large;

    public static NoiseSums Sum(Raster raster, PairTerms terms, Workers workers)
    {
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

        var sums = SmallPairs.Sum([.. used.Select(scratch => scratch.small)], terms);
        foreach (var chunk in chunks)
        {
            sums.Add(chunk);
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int bin, ref NoiseSums sums)
    {
        varying.Find(bin);
        varying.Sort();
        for (int i = 0, next; i < varying.Length; i = next)
        {
            var count = varying.Counts[i];
            next = varying.UpTo(count);
            sums.Zeroth += (next - i) * terms.PlugIn.Single(count);
            sums.LowBiasZeroth += (next - i) * terms.LowBias.Single(count);
        }

        small.Add(varying);
        if (varying.UpTo(SmallPairs.Most) is var firstLarge && firstLarge < varying.Length)
        {
            sums.Add(Large(firstLarge) with { WhenShuffled = LargeWhenShuffled(firstLarge) });
        }
    }

    /// <summary>The pairs in which a count is not small.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NoiseSums Large(int firstLarge)
    {
        var (counter, shared) = large ??= (new(raster.Units, raster.Words), new(raster.Units));
        counter.Count(varying.Bits, raster.Words, varying.Units, shared);
        nint repeats = raster.Repeats;
        double squares = 0,
            pairs = 0,
            lowBiasPairs = 0,
            product = 1,
            logs = 0;
        fixed (
            double* f = terms.PlugIn.Values,
                g = terms.LowBias.Values
        )
        fixed (int* counts = varying.Counts)
        {
            for (var i = 0; i < varying.Length; i++)
            {
                nint a = counts[i];
                var own = alone[i] = (
                    Scale: 1 / ((double)a * (repeats - a)),
                    PlugIn: f[a] + f[repeats - a] - f[repeats] / 2,
                    LowBias: g[a] + g[repeats - a] - g[repeats] / 2
                );
                var row = shared.Row(i)[..(i < firstLarge ? 0 : i)];
                for (var j = 0; j < row.Length; j++)
                {
                    nint b = counts[j],
                        k = double.ConvertToIntegerNative<int>(row[j]),
                        neither = repeats - a - b + k;
                    double covariance = k * repeats - a * b;
                    var squared = covariance * covariance * (own.Scale * alone[j].Scale);
                    squares += squared;
                    pairs += own.PlugIn + alone[j].PlugIn - (f[k] + f[a - k] + (f[b - k] + f[neither]));
                    lowBiasPairs += own.LowBias + alone[j].LowBias - (g[k] + g[a - k] + (g[b - k] + g[neither]));
                    product *= terms.Uncorrelated(squared);
                    if (product < NearUnderflow)
                    {
                        (logs, product) = (logs + Math.Log(product), 1);
                    }
                }
            }
        }

        return new()
        {
            SecondOrder = -0.5 * squares,
            Pairs = pairs / repeats,
            LowBiasPairs = lowBiasPairs / repeats,
            DoubleCounted = 0.5 * (logs + Math.Log(product)),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LargeWhenShuffled(int firstLarge)
    {
        var counts = varying.Counts;
        var sum = 0.0;
        for (int i = firstLarge, withA; i < counts.Length; i += withA)
        {
            withA = varying.UpTo(counts[i]) - i;
            for (int j = 0, withB; j <= i; j += withB)
            {
                withB = varying.UpTo(counts[j]) - j;
                var pairs = i == j ? withA * (withA - 1) / 2 : withA * withB;
                sum += pairs > 0 ? pairs * terms.MeanWhenShuffled(counts[i], counts[j]) : 0;
            }
        }

        return sum;
    }
}
