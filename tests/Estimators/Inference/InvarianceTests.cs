using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>What must hold of every method. <c>WaysInTests</c> carries it over to every way of giving data.</summary>
public sealed class InvarianceTests
{
    public static TheoryData<int> Seeds => [1, 2];

    [Theory]
    [Category(Needs.Slow)]
    [MemberData(nameof(Seeds))]
    public void Reordering_units_and_stimuli_changes_a_value_by_no_more_than_its_random_choices_do(int seed)
    {
        var (original, reordered) = (Estimate("original", seed), Estimate("reordered", seed));

        AssertWithinSeeds(seed, "reordered");
        Assert.Equal(original.PlugIn!.Information!.Value, reordered.PlugIn!.Information!.Value, 1e-9);
        Assert.Equal(original.SmallBin!.Information, reordered.SmallBin!.Information, 1e-9);
        Assert.Equal(original.Paper!.Resummed!.Value, reordered.Paper!.Resummed!.Value, 1e-9);
    }

    [Theory]
    [Category(Needs.Slow)]
    [MemberData(nameof(Seeds))]
    public void A_silent_or_duplicated_unit_adds_nothing(int seed)
    {
        var (original, silent) = (Estimate("original", seed), Estimate("silent", seed));
        var duplicated = Estimate("duplicated", seed);

        Assert.Equal(original, duplicated with { Duplicates = original.Duplicates });
        Assert.Equal(original.Decoder, silent.Decoder);
        AssertWithinSeeds(seed, "silent");
        Assert.Equal(original.PlugIn!.Information!.Value, silent.PlugIn!.Information!.Value, 1e-9);
        Assert.Equal(original.SmallBin!.Information, silent.SmallBin!.Information, 1e-9);
        Assert.Equal(original.Paper!.Resummed!.Value, silent.Paper!.Resummed!.Value, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Shuffled_data_has_no_synergy(int seed)
    {
        var shuffled = Estimate("shuffled", seed);

        Assert.All(MethodTable.Measuring, method => AssertNone(method.Read(shuffled)!.NoiseSynergy));
        Assert.True(shuffled.Answer!.Claim is Claim.Negligible or Claim.Undecided);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Noise_carries_nothing(int seed)
    {
        var noise = Estimate("noise", seed);

        Assert.All(Measurements(noise), AssertNone);
        Assert.Equal("No information about the stimulus shows so far.", noise.Answer!.Summary);
    }

    [Theory]
    [InlineData(false, 50, 300, 20)]
    [InlineData(false, 25, 8, 60)]
    [InlineData(true, 48, 12, 128)]
    [InlineData(true, 30, 2, 100)]
    public void Units_that_share_states_and_ignore_the_stimulus_get_no_other_claim(
        bool counts,
        int units,
        int bins,
        int repeats
    )
    {
        var random = new Random(units);
        var gains = random.GetItems([0.2, 1, 3], bins * repeats);
        int Spikes(int bin, int repeat, int unit) =>
            MathNet.Numerics.Distributions.Poisson.Sample(
                random,
                gains[bin * repeats + repeat] * (1 + unit % 5) * (counts ? 0.4 : 0.03)
            );

        var estimate = Estimator.Estimate(
            counts
                ? Raster.CreateCounts(bins, repeats, units, Spikes)
                : Raster.Create(bins, repeats, units, (bin, repeat, unit) => Spikes(bin, repeat, unit) > 0),
            new() { Methods = Methods.Decoder }
        );

        var answer = estimate.Answer!;
        Assert.Equal(("No information about the stimulus shows so far.", false), (answer.Summary, answer.NearCeiling));
        Assert.All([answer.Information, answer.NoiseSynergy, estimate.SlowSynergy!, estimate.FastSynergy!], of =>
            Assert.False(of.ExcludesZero)
        );
    }

    private static Estimate Estimate(string variant, int seed) =>
        Estimator.Estimate(Variants.Of(variant, seed), Variants.EveryMethod);

    // Every shuffle and fold goes by the places of repeats and bins, so new places are a new seed.
    private static void AssertWithinSeeds(int seed, string variant)
    {
        const int Orders = 8;
        double[][] Values(string name) =>
            [
                .. Enumerable
                    .Range(0, Orders)
                    .Select(order => Array.ConvertAll(Variants.Of(name, seed), raster => Moved(raster, order)))
                    .Select(stimuli => Estimator.Estimate(stimuli, Variants.EveryMethod with { Intervals = false }))
                    .Select(estimate => Measurements(estimate).Select(of => of.Value).ToArray()),
            ];

        var (before, after) = (Values("original"), Values(variant));

        for (var i = 0; i < before[0].Length; i++)
        {
            var (a, b) = (before.Select(all => all[i]).MeanVariance(), after.Select(all => all[i]).MeanVariance());
            Assert.Equal(a.Mean, b.Mean, 3 * Math.Sqrt(a.Variance + b.Variance) + 1e-9);
        }
    }

    private static Raster Moved(Raster raster, int seed)
    {
        var order = new SplitMix(seed).Permutation(raster.Repeats);
        return Raster.Create(raster.Bins, raster.Repeats, raster.Units, (bin, repeat, unit) =>
            raster[(bin + seed) % raster.Bins, order[repeat], unit]
        );
    }

    private static IEnumerable<Measurement> Measurements(Estimate estimate) =>
        MethodTable
            .Measuring.Select(method => method.Read(estimate)!)
            .SelectMany(values => new[] { values.Information, values.NoiseSynergy });

    // Dozens of 95% intervals are looked at, so one may miss. By twice its half-width, none will.
    private static void AssertNone(Measurement of) => Assert.Equal(0, of.Value, 2 * of.HalfWidth!.Value);
}
