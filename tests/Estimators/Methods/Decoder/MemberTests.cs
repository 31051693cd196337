using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Exact;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>Each part of the decoder by itself, on a case whose answer is known.</summary>
public sealed class MemberTests
{
    private const int Bins = 100;

    private static readonly Workers Workers = Workers.Default;

    private static readonly Dictionary<string, Func<Random, ResponseModel>> Cases = new()
    {
        [nameof(Parts.Couplings)] = random =>
            Networks.Model(Bins, 12, [1], Tuning(random, 12, -2.5), (to, from) => to == from + 1 ? 3.5 : 0),
        [nameof(Parts.HiddenStates)] = random => WithStates(random, (state, _, _, field) => field - 3 * state),
        [nameof(Parts.ChangingNoise)] = random =>
            WithStates(random, (state, bin, unit, _) => (state == 1) == (bin % 2 == 1 && unit % 2 == 1) ? 1.5 : -1.5),
    };

    [Theory]
    [InlineData(nameof(Parts.Couplings))]
    [InlineData(nameof(Parts.HiddenStates))]
    [InlineData(nameof(Parts.ChangingNoise))]
    public void It_finds_most_of_what_the_decoder_of_independent_units_misses(string part) =>
        AssertNeeded(new(part, 100, Cases[part]), Enum.Parse<Parts>(part));

    [Fact]
    public void So_does_the_shared_noise_where_the_stimulus_itself_is_jittered() =>
        AssertNeeded(Catalogue.Named("limited-200"), Parts.SharedNoise);

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("assemblies-50", nameof(Parts.Synchrony))]
    [InlineData("bursts-70", nameof(Parts.Synchrony))]
    [InlineData("movie-retina-160", nameof(Parts.GroupsOfBins))]
    public void So_do_synchrony_and_the_groups_of_bins(string name, string part) =>
        AssertNeeded(Catalogue.Named(name), Enum.Parse<Parts>(part), share: 0.7);

    [Fact]
    public void Couplings_are_found_between_neighbours_and_not_between_units_that_are_only_tuned_alike()
    {
        // Units 0 to 5 are a chain, and all twelve follow one drive.
        var drive = Gaussian.Draw(new Random(1), Bins);
        var raster = Networks
            .Model(Bins, 12, [1], (_, bin, _) => drive[bin] - 2, (to, from) => to == from + 1 && to < 6 ? 2 : 0)
            .Sample(200, seed: 1);
        var split = new Split(new Responses(raster), 0, null, Workers);

        var edges = Couplings
            .Find(split.Training, split.Noise, Workers)!
            .Parents.SelectMany(
                (all, unit) =>
                    all.Select(parent =>
                        (Lower: Math.Min(unit, parent.Unit), Apart: Math.Abs(unit - parent.Unit), parent.Weight)
                    )
            )
            .ToLookup(edge => edge is { Apart: 1, Lower: < 5 });

        Assert.Equal([0, 1, 2, 3, 4], edges[true].Select(edge => edge.Lower).Order());
        Assert.All(edges[true], edge => Assert.Equal(2, edge.Weight, 0.15));
        Assert.All(edges[false], edge => Assert.Equal(0, edge.Weight, 0.25));
    }

    [Theory]
    [InlineData("couplings", false)]
    [InlineData("couplings", true)]
    [InlineData("states", false)]
    [InlineData("synchrony", false)]
    public void A_model_decodes_by_the_probabilities_that_it_draws_with(string kind, bool counts)
    {
        const int Draws = 20_000,
            Values = 19;
        static FloatRows Fields(int rows, float level)
        {
            var fields = new FloatRows(rows, Values);
            for (var cell = 0; cell < rows * Values; cell++)
            {
                fields[cell % rows][cell / rows] = MathF.Sin(cell) + level;
            }

            return fields;
        }

        IGenerator model = kind switch
        {
            "states" => new Mixture([new(Fields(3, -2), default), new(Fields(3, 1), default)], [0.3, 0.7]),
            "synchrony" => new SynchronousNetwork(
                Fields(4, -1),
                [
                    [2, 0],
                ],
                [0.8f, 0.5f, 0.4f]
            ),
            _ => new CoupledNetwork(
                Fields(3, -1),
                new(counts),
                new(
                    [2, 0, 1],
                    [
                        [(2, 1.1f)],
                        [(0, -2f), (2, 0.5f)],
                        [],
                    ]
                )
            ),
        };
        var (random, words) = (new SplitMix(1), new int[Draws][]);
        for (var draw = 0; draw < Draws; draw++)
        {
            model.Draw(Values - 1, ref random, words[draw] = new int[3]);
        }

        var law = new FiringLaw(counts);
        var first = model.Conditions(Values - 1, new(2)).Sum(at => at.Weight * law.Rate(new(at.LogOdds[0]))[0]);
        Assert.Equal(words.Average(word => word[0]), first, 0.05 * first);
        foreach (var alike in words.GroupBy(word => string.Join(' ', word)).Where(alike => alike.Count() > 100))
        {
            int[] word = alike.First(),
                units = [.. Enumerable.Range(0, 3).Where(unit => word[unit] > 0)];
            var fired = new Response(units, Array.ConvertAll(units, unit => (float)word[unit]));
            var (log, row) = (model.LogLikelihood(fired, Values - 1), new float[FloatRows.Padded(Values)]);
            model.LogOdds(fired, row);

            var expected = Draws * Math.Exp(log - word.Sum(SpecialFunctions.FactorialLn));
            Assert.Equal(expected, alike.Count(), 4 * Math.Sqrt(expected));
            Assert.Equal(log - model.LogLikelihood(fired, 0), row[Values - 1] - row[0], 1e-4);
        }
    }

    [Fact]
    public void A_draw_of_the_rates_is_as_far_from_the_best_guess_as_the_truth_is()
    {
        var random = new Random(1);
        double[][] fields = [.. Enumerable.Range(0, 20).Select(_ => Gaussian.Draw(random, 200, -1.5, 0.8))];
        var raster = Raster.Create(200, 20, 20, (bin, _, unit) =>
            Bernoulli.Sample(random, SpecialFunctions.Logistic(fields[unit][bin])) == 1
        );
        var model = RateModel.Fit(new(new(raster)), grouped: false, Workers);
        var (best, drawn) = (model.Predicted(Workers), model.Draw(0, Workers));
        double Scatter(Func<int, int, double> field) =>
            Enumerable
                .Range(0, 4000)
                .Average(cell => Math.Pow(field(cell % 20, cell / 20) - best[cell % 20][cell / 20], 2));

        Assert.Equal(1, Scatter((unit, bin) => drawn[unit][bin]) / Scatter((unit, bin) => fields[unit][bin]), 0.1);
    }

    private static void AssertNeeded(Population population, Parts part, double share = 0.4)
    {
        var truth = population.Truth(1);
        double Error(Parts parts) =>
            Math.Abs(
                Run.Of(population, 1, population.Repeats, truth, parts).Answer!.Information.Value - truth.Information
            );

        var (with, without) = (Error(part), Error(Parts.None));

        Assert.InRange(with, 0, Math.Min(share * without, Math.Max(0.05, 0.08 * truth.Information)));
    }

    private static Func<int, int, int, double> Tuning(Random random, int units, double mean)
    {
        var fields = Gaussian.Draw(random, Bins * units, mean);
        return (_, bin, unit) => fields[bin * units + unit];
    }

    private static ResponseModel WithStates(Random random, Func<int, int, int, double, double> logOdds)
    {
        var filters = Gaussian.Draw(random, 2 * 24);
        var drive = Networks.Drive(random, Bins, 24, 2, (unit, feature) => filters[2 * unit + feature] + 1);
        return new(
            Bins,
            Circuit.OfUnits([0.5, 0.5], Bins, 24, (state, bin, unit) =>
                SpecialFunctions.Logistic(logOdds(state, bin, unit, 1.3 * drive[bin][unit] - 0.5))
            )
        );
    }
}
