using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Tests.Estimators;

public sealed class SelfCheckTests
{
    [Theory]
    [InlineData(0, "independent units")]
    [InlineData(2, "coupled units")]
    public void It_passes_on_a_network_and_its_twin_has_that_networks_values(double coupling, string kind)
    {
        var fields = Gaussian.Draw(new Random(1), 30 * 6, -1.5);
        var model = Networks.Model(
            30,
            6,
            [1],
            (_, bin, unit) => fields[6 * bin + unit],
            (to, from) => to == from + 1 ? coupling : 0
        );

        var check = SelfChecker.Of(new(model.Sample(300, seed: 1)), Workers.Default);

        Assert.True(check.Passed, check.Summary);
        Assert.Contains(kind, check.Summary, StringComparison.Ordinal);
        Assert.Equal(model.Truth.Information, check.Information!.Truth, 0.06);
        Assert.Equal(model.Truth.NoiseSynergy, check.NoiseSynergy!.Truth, 0.04);
    }

    [Fact]
    [Category(Needs.Slow)]
    public void A_twin_of_counts_under_a_shared_gain_has_their_values()
    {
        var population = Catalogue.Named("counts-gain-40");

        var check = SelfChecker.Of(new(population.Sample(700, seed: 1)), Workers.Default);

        Assert.Equal(population.Truth(1).Information, check.Information!.Truth, 0.1);
        Assert.Equal(population.Truth(1).NoiseSynergy, check.NoiseSynergy!.Truth, 0.05);
    }

    [Fact]
    [Category(Needs.Slow)]
    public void It_fails_where_the_answer_misses_a_code_of_parities()
    {
        // Each of 16 triplets has a parity that the bin sets, so a response names one of the 64 bins: 6 bits.
        var random = new Random(1);
        var (parities, coins) = (random.GetItems([false, true], 64 * 16), random.GetItems([false, true], 64 * 30 * 48));
        var raster = Raster.Create(64, 30, 48, (bin, repeat, unit) =>
        {
            var at = (bin * 30 + repeat) * 48 + unit;
            return unit % 3 < 2 ? coins[at] : coins[at - 1] ^ coins[at - 2] ^ parities[bin * 16 + unit / 3];
        });

        var (answer, check) = (Estimator.Estimate(raster).Answer!, SelfChecker.Of(new(raster), Workers.Default));

        Assert.InRange(answer.Information.High!.Value, 0, 3);
        Assert.False(check.Passed);
        Assert.Contains("differs from the data in triplets", check.Summary, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(4, 5, true)]
    [InlineData(3, 5, false)]
    [InlineData(5, 3, false)]
    public void It_fails_when_an_interval_misses_twice(int information, int synergy, bool passed) =>
        Assert.Equal(passed, SelfChecker.Judged("any", 20, new(1, 0, information), new(0, 0, synergy), []).Passed);

    [Fact]
    public void With_too_few_repeats_it_says_so_and_does_not_pass() =>
        Assert.True(
            SelfChecker.Of(new(Rasters.Random(10, 9, 3, seed: 1)), Workers.Default)
                is { Passed: false, Draws: 0, Summary: var text }
                && text.Contains("10 repeats", StringComparison.Ordinal)
        );
}
