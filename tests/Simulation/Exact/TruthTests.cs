using NoiseSynergy.Simulation.Exact;
using NoiseSynergy.Simulation.Populations;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Tests.Simulation;

public sealed class TruthTests
{
    // Not a whole number of vectors.
    private const int Bins = 11;

    private static readonly double[] Weights = [0.3, 0.7];

    // Units 0 to 2 share a hidden state. Units 3 and 4 are a block that never fires both.
    private static readonly ResponseModel Tiny = new(
        Bins,
        Circuit.OfUnits(Weights, Bins, 3, Firing),
        new Circuit([1], [new Block(2, 1, Bins, (_, bin) => Pair(bin))])
    );

    [Fact]
    public void Hidden_states_and_blocks_give_the_values_of_enumerating_all_responses() =>
        AssertEnumerated(Tiny, TinyProbability);

    [Fact]
    public void A_ring_with_a_shared_gain_gives_the_values_of_enumerating_all_responses()
    {
        var model = new RingPopulation(1, 0.9, -2, 1.2, 0.6, SharedGain: 1).Model(Bins, new Random(2));

        AssertEnumerated(model, (bin, word) =>
            Enumerable.Range(0, 3).Average(gain => model.Blocks[0].Probability(gain, bin, word))
        );
    }

    [Fact]
    public void A_network_with_hidden_states_gives_the_values_of_enumerating_all_responses()
    {
        static double Field(int state, int bin, int unit) => Math.Sin(bin * (unit + 1)) - 2 + state;
        static double Coupling(int to, int from) => from == 1 ? -2 : 3.0 / (to - from);
        static double Chance(int state, int bin, int word, int unit)
        {
            var drive = Enumerable.Range(0, unit).Sum(from => (word >> from & 1) * Coupling(unit, from));
            return 1 / (1 + Math.Exp((Field(state, bin, unit) + drive) * ((word >> unit & 1) == 1 ? -1 : 1)));
        }

        AssertEnumerated(Networks.Model(Bins, 5, Weights, Field, Coupling), (bin, word) =>
            Weights
                .Select(
                    (weight, state) =>
                        Enumerable.Range(0, 5).Aggregate(weight, (p, unit) => p * Chance(state, bin, word, unit))
                )
                .Sum()
        );
    }

    [Fact]
    public void Correlations_alone_can_carry_a_whole_bit()
    {
        var equalOrOpposite = new Block(2, 1, 2, (_, bin) => bin == 0 ? [0.5, 0, 0, 0.5] : [0, 0.5, 0.5, 0]);

        var truth = Truth.Of(new(2, new Circuit([1], [equalOrOpposite])));

        Assert.Equal(1, truth.Information, 1e-6);
        Assert.Equal(1, truth.NoiseSynergy, 1e-6);
    }

    [Fact]
    public void Sampled_responses_have_the_frequencies_of_the_model()
    {
        const int Repeats = 20_000;
        var raster = Tiny.Sample(Repeats, seed: 1);

        for (var bin = 0; bin < Bins; bin++)
        {
            int Word(int repeat) => Enumerable.Range(0, 5).Sum(unit => raster[bin, repeat, unit] ? 1 << unit : 0);
            var counts = Enumerable.Range(0, Repeats).CountBy(Word).ToDictionary();
            Assert.All(Enumerable.Range(0, 32), word =>
            {
                var expected = Repeats * TinyProbability(bin, word);
                Assert.Equal(expected, counts.GetValueOrDefault(word), 4.5 * Math.Sqrt(expected));
            });
        }
    }

    private static double Firing(int state, int bin, int unit) =>
        (state == 0 ? 0.9 : 0.3) * (0.55 + 0.45 * Math.Sin(bin + unit));

    private static double[] Pair(int bin) => [0.8 - 0.04 * bin, 0.05 * bin, 0.2 - 0.01 * bin, 0];

    private static double TinyProbability(int bin, int word) =>
        Pair(bin)[word >> 3]
        * Weights.Select((weight, state) => weight * Product(word, 3, unit => Firing(state, bin, unit))).Sum();

    private static double Product(int word, int units, Func<int, double> firing) =>
        Enumerable
            .Range(0, units)
            .Aggregate(1.0, (p, unit) => p * ((word >> unit & 1) == 1 ? firing(unit) : 1 - firing(unit)));

    private static void AssertEnumerated(ResponseModel model, Func<int, int, double> probability)
    {
        int[] words = [.. Enumerable.Range(0, 1 << model.Units)];
        double Information(Func<int, int, double> given) =>
            words.Sum(word =>
            {
                double[] likelihoods = [.. Enumerable.Range(0, Bins).Select(bin => given(bin, word))];
                return likelihoods.Average(p => p == 0 ? 0 : p * Math.Log2(p / likelihoods.Average()));
            });
        double Rate(int bin, int unit) => words.Sum(word => (word >> unit & 1) * probability(bin, word));
        var information = Information(probability);
        var synergy = information - Information((bin, word) => Product(word, model.Units, unit => Rate(bin, unit)));

        var truth = Truth.Of(model, error: 0.0005);

        Assert.InRange(Math.Max(truth.InformationError, truth.SynergyError), 1e-5, 0.0005);
        Assert.Equal(information, truth.Information, 4 * truth.InformationError);
        Assert.Equal(synergy, truth.NoiseSynergy, 4 * truth.SynergyError);
    }
}
