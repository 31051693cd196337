using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Tests.Estimators;

public sealed class ExpansionTests
{
    public static TheoryData<int> Seeds => CategoryAttribute.Cases(Enumerable.Range(0, 40), seed => seed < 10);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Fast_terms_equal_plain_ones_on_any_shape(int seed)
    {
        var random = new Random(seed);
        var units = random.GetItems([1, 2, 3, 7, 17, 35, 70], 1)[0];
        var rate = random.GetItems([0.03, 0.2, 0.6], 1)[0];
        Raster Stimulus(int s)
        {
            var bins = units + random.Next(20, 40);
            var repeats = random.GetItems([5, 9, 31, 63, 64, 65, 130, 300], 1)[0];
            return Rasters.Random(bins, repeats, units, seed * 10 + s, rate);
        }

        var responses = new Responses([.. Enumerable.Range(0, 1 + seed % 3).Select(Stimulus)]);
        double? shrinkage = seed % 4 == 0 ? 0.3 : null;

        var fast = Fast(responses, shrinkage);

        AssertClose(PlainExpansion.PlugIn(responses, shrinkage), fast.PlugIn);
        AssertClose(PlainExpansion.LowBias(responses, shrinkage), fast.LowBias);
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData(140, 200, 0.2)] // Each bin's matrix is factorised by itself, and some counts are not small.
    [InlineData(140, 70, 0.3)] // There are more units than repeats, in two words.
    [InlineData(1100, 3, 0.2)] // Over 255 units have the same count.
    public void Fast_noise_terms_equal_plain_ones_in_large_populations(int units, int repeats, double rate)
    {
        var responses = new Responses(Rasters.Random(2, repeats, units, seed: 1, rate));

        var (plain, fast) = (PlainExpansion.LowBias(responses, null).Noise, Fast(responses, null).LowBias.Noise);

        Assert.All(Flat(plain).Zip(Flat(fast)), pair => Assert.Equal(1, pair.Second / pair.First, 1e-10));
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData(12, 3, 20)]
    [InlineData(12, 14, 6)]
    [InlineData(6, 4, 200)]
    public void Exact_and_variance_reduced_shuffle_terms_average_to_plain_shuffling(int bins, int units, int repeats)
    {
        var responses = new Responses(Rasters.Random(bins, repeats, units, seed: 1, rate: 0.3));
        var shuffles = Enumerable.Range(1000, 1500).Select(number => responses.Shuffled(number, Workers.Default));
        double[] plain = [.. shuffles.Select(shuffle => PlainExpansion.LowBias(shuffle, null).NoiseSynergy)];
        var error = MathNet.Numerics.Statistics.Statistics.StandardDeviation(plain) / Math.Sqrt(plain.Length);

        var sums = ShuffledSums.Of(responses, new(responses, Workers.Default), null, 1000, Workers.Default);
        Assert.Equal(plain.Average(), Fast(responses, null).ShuffledSynergy(sums), 4 * error);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 5)]
    [InlineData(7, 6)]
    [InlineData(9, 2)]
    public void Mean_pair_term_equals_enumeration_of_all_shuffles(int a, int b)
    {
        var terms = new PairTerms(10, 0.2);
        var overlaps = Enumerable
            .Range(0, 1 << 10)
            .Where(word => int.PopCount(word) == b)
            .Select(word => int.PopCount(word & ((1 << a) - 1)));
        var expected = overlaps.Average(k =>
            terms.LowBias.Pair(a, b, k)
            - 0.5 * Math.Log(1 - 0.64 * Math.Pow(10 * k - a * b, 2) / (a * (10 - a) * b * (10 - b)))
        );

        Assert.Equal(expected, terms.MeanWhenShuffled(a, b), 1e-12);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(64)]
    [InlineData(100)]
    public void Shuffling_keeps_counts_and_uses_every_repeat_equally(int repeats)
    {
        var raster = Raster.Create(3000, repeats, 2, (_, repeat, unit) => repeat < (unit == 0 ? 2 : repeats - 2));
        var shuffled = Shuffle.Repeats(raster, 0, Workers.Default);

        Assert.All(Enumerable.Range(0, 3000), bin =>
            Assert.Equal((2, repeats - 2), (shuffled.Count(bin, 0), shuffled.Count(bin, 1)))
        );
        var expected = 3000 * 2.0 / repeats;
        Assert.All(Enumerable.Range(0, repeats), repeat =>
        {
            var spikes = Enumerable.Range(0, 3000).Count(bin => shuffled[bin, repeat, 0]);
            var silences = Enumerable.Range(0, 3000).Count(bin => !shuffled[bin, repeat, 1]);
            Assert.Equal(expected, spikes, 4.5 * Math.Sqrt(expected));
            Assert.Equal(expected, silences, 4.5 * Math.Sqrt(expected));
        });
    }

    private static FastExpansion Fast(Responses responses, double? shrinkage) =>
        new(ExpansionSums.Of(responses, new(responses, Workers.Default), shrinkage, Workers.Default), Workers.Default);

    private static double[] Flat(EntropyTerms t) => [t.Zeroth, t.SecondOrder, t.Pairs, t.Gaussian, t.DoubleCounted];

    private static void AssertClose(Entropies expected, Entropies actual)
    {
        static IEnumerable<double> All(Entropies e) => new[] { e.Total, e.Independent, e.Noise }.SelectMany(Flat);
        Assert.All(All(expected).Zip(All(actual)), pair =>
        {
            Assert.True(double.IsFinite(pair.First));
            Assert.Equal(pair.First, pair.Second, 1e-9);
        });
    }
}
