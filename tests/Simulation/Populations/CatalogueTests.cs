using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Tests.Simulation;

public sealed class CatalogueTests
{
    // The expected values are one seed of an independent NumPy generator, so they differ by the luck of its stimulus.
    [Theory]
    [InlineData("limited-40", 1.29, -0.26, 0.08)]
    [InlineData("up-down-60", 1.87, -0.21, 0.2)]
    [InlineData("switching-24", 1.02, 0.52, 0.05)]
    [InlineData("strong-chain-60", 1.54, -1.40, 0.05)]
    [InlineData("eight-stimuli-limited-150", 1.76, -0.82, 0.05)]
    public void Truths_match_those_of_another_generator(string name, double information, double synergy, double scatter)
    {
        var truth = Catalogue.Named(name).Truth(seed: 1);

        Assert.Equal(information, truth.Information, scatter);
        Assert.Equal(synergy, truth.NoiseSynergy, 0.05);
    }

    [Theory]
    [InlineData("independent")]
    [InlineData("eight-stimuli-150")]
    public void Independent_units_have_exactly_no_synergy(string name) =>
        Assert.Equal(0, Catalogue.Named(name).Truth(seed: 1).NoiseSynergy);

    [Fact]
    public void Blind_units_have_exactly_no_information() =>
        Assert.Equal(0, Catalogue.Named("blind-256").Truth(seed: 1).Information);

    [Fact]
    public void A_seed_fixes_the_recording_and_more_repeats_continue_it()
    {
        var population = Catalogue.Named("competition-48");

        Assert.Equal(population.Sample(2, seed: 1).Bits, population.Sample(5, seed: 1).SelectRepeats([0, 1]).Bits);
        Assert.NotEqual(population.Sample(2, seed: 1).Bits, population.Sample(2, seed: 2).Bits);
    }

    [Fact]
    public void Three_Gaussian_states_are_those_of_the_textbook_rule()
    {
        var (values, weights) = Gaussian.States(3, 2);

        Assert.Equal([-3.4641, 0, 3.4641], values.Select(value => Math.Round(value, 4)));
        Assert.Equal([0.1667, 0.6667, 0.1667], weights.Select(weight => Math.Round(weight, 4)));
    }

    [Fact]
    public void Two_rivals_that_each_fire_half_the_time_rarely_fire_together() =>
        Assert.Equal(
            [0.25, 0.3625, 0.3625, 0.025],
            Competition.Compete([Math.Log(2), Math.Log(2)]).Select(p => Math.Round(p, 10))
        );
}
