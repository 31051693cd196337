using System.Text.Json;
using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Tests.Estimators;

public sealed class AnswerTests
{
    private static readonly EstimatorOptions Decoder = new() { Methods = Methods.Decoder };

    /// <summary>One seed of the validation, on a population for each mechanism.</summary>
    [Theory]
    [Category(Needs.Slow)]
    [InlineData("full-field", "cost")]
    [InlineData("limited-200", "cost")]
    [InlineData("noise-mixed-100", "add")]
    [InlineData("switching-24", "add")]
    [InlineData("blinks-64", "add")]
    [InlineData("strong-chain-60", "cost")]
    [InlineData("blind-256", "No information")]
    [InlineData("eight-stimuli-150", "near the ceiling of 3 bits")]
    public void The_answer_meets_the_bar_on_populations_with_known_answers(string name, string says)
    {
        var population = Catalogue.Named(name);
        var run = Run.Of(population, seed: 1, population.Repeats, population.Truth(1));

        Assert.Empty(Bar.AccuracyMisses([run]));
        Assert.False(Bar.ClaimsWrongSign(run) || Bar.HasFloorAboveTruth(run));
        Assert.Contains(says, run.ToEstimate().Answer!.Summary, StringComparison.Ordinal);
    }

    [Fact]
    [Category(Needs.Slow)]
    public void Intervals_cover_the_truth_at_twenty_repeats()
    {
        string[] names = ["limited-40", "up-down-60", "switching-8", "eight-stimuli-150"];
        var runs =
            from name in names
            from seed in Enumerable.Range(1, 3)
            let population = Catalogue.Named(name)
            select Run.Of(population, seed, Bar.FewRepeats, population.Truth(seed));

        Assert.Empty(Bar.OverallMisses([.. runs]));
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("movie-retina-160", 60)]
    [InlineData("remapping-80", 50)]
    [InlineData("counts-gain-40", 100)]
    [InlineData("competition-48", Bar.FewRepeats)]
    [InlineData("assemblies-50", Bar.FewRepeats)]
    public void The_interval_widens_where_the_prior_or_the_correlations_do_not_fit(string name, int repeats)
    {
        var population = Catalogue.Named(name);

        Assert.Empty(Bar.OverallMisses([Run.Of(population, seed: 102, repeats, population.Truth(102))]));
    }

    [Fact]
    public void A_code_carried_by_correlation_alone_is_one_bit_of_pure_synergy()
    {
        var random = new Random(1);
        bool[] coins = [.. Enumerable.Range(0, 40 * 200).Select(_ => random.Next(2) == 0)];
        var raster = Raster.Create(40, 200, 2, (bin, repeat, unit) =>
            coins[bin * 200 + repeat] ^ (unit == 1 && bin % 2 == 1)
        );

        var answer = Estimator.Estimate(raster, Decoder).Answer!;

        Assert.Equal(1, answer.Information.Value, 0.05);
        Assert.Equal(1, answer.NoiseSynergy.Value, 0.05);
        Assert.Equal("Correlations carry nearly all of the information.", answer.Summary);
    }

    [Theory]
    [InlineData(40, 40)]
    [InlineData(200, 12)]
    public void One_unit_has_its_closed_form_however_often_each_stimulus_is_shown(int quietRepeats, int busyRepeats)
    {
        var random = new Random(1);
        Raster Stimulus(int repeats, double rate) =>
            Raster.Create(150, repeats, 1, (_, _, _) => random.NextDouble() < rate);

        var answer = Estimator.Estimate([Stimulus(quietRepeats, 0.1), Stimulus(busyRepeats, 0.9)]).Answer!;

        var expected = 1 + 0.1 * Math.Log2(0.1) + 0.9 * Math.Log2(0.9);
        Assert.InRange(expected, answer.Information.Low!.Value, answer.Information.High!.Value);
        Assert.Equal(expected, answer.Information.Value, 0.05);
        Assert.Equal(0, answer.NoiseSynergy.Value, 0.01);
    }

    [Fact]
    [Category(Needs.Slow)]
    public void With_very_many_bins_a_sample_is_decoded_and_the_interval_allows_for_the_rest()
    {
        // Thirteen units spell out the bin's number, so the information is all 13 bits.
        var raster = Raster.Create(1 << 13, 10, 13, (bin, _, unit) => (bin >> unit & 1) != 0);

        var answer = Estimator.Estimate(raster, Decoder).Answer!;

        Assert.InRange(answer.Information.Value, 10.5, 11);
        Assert.InRange(answer.Information.High!.Value, 12.5, 13);
        Assert.Contains("ceiling", answer.Summary, StringComparison.Ordinal);
    }

    [Fact]
    public void On_any_tiny_raster_the_answer_is_finite_and_within_its_bounds()
    {
        var random = new Random(2);
        for (var seed = 0; seed < 60; seed++)
        {
            var (units, rate) = (random.Next(1, 9), random.GetItems([0, 0.02, 0.3, 50], 1)[0]);
            Raster Stimulus() => Rasters.Random(random.Next(1, 7), random.Next(4, 14), units, random.Next(), rate);
            var estimate = Estimator.Estimate(seed % 2 == 0 ? [Stimulus()] : [Stimulus(), Stimulus()], Decoder);
            var (answer, ceiling) = (estimate.Answer!, Math.Log2(estimate.Bins) + 1e-9);
            var (information, synergy) = (answer.Information, answer.NoiseSynergy);

            double[] rising = [0, information.Low!.Value, information.Value, information.High!.Value, ceiling];
            Assert.Equal(rising.Order(), rising);
            Assert.InRange(synergy.Value, synergy.Low!.Value, synergy.High!.Value);
            Assert.InRange(information.Value - synergy.Value, -1e-9, ceiling);
            Assert.InRange(answer.Floor, 0, information.Value);
            Assert.DoesNotMatch("NaN|∞|Infinity", answer.Summary);
        }
    }

    [Fact]
    public void On_any_tiny_raster_units_that_name_the_bin_give_most_of_the_ceiling_and_constant_ones_nothing()
    {
        var random = new Random(2);
        for (var seed = 0; seed < 20; seed++)
        {
            var (bins, repeats) = (random.Next(2, 7), random.Next(8, 14));
            var noise = Rasters.Random(
                bins,
                repeats,
                random.Next(1, 5),
                seed,
                random.GetItems([0, 0.02, 0.3, 50], 1)[0]
            );
            var named = Raster.Create(bins, repeats, bins + noise.Units, (bin, repeat, unit) =>
                unit < bins ? unit == bin : noise[bin, repeat, unit - bins]
            );
            var constant = Raster.Create(bins, repeats, noise.Units, (_, _, unit) => noise[0, 0, unit]);

            Assert.InRange(
                Estimator.Estimate(named, Decoder).Answer!.Information.Value / Math.Log2(bins),
                0.8,
                1 + 1e-9
            );
            Assert.Equal(0, Estimator.Estimate(constant, Decoder).Answer!.Information.Value, 1e-6);
        }
    }

    [Fact]
    public void The_floor_does_not_depend_on_which_stimuli_have_equally_many_repeats_held_out()
    {
        // A fifth of 61 and of 62 is 13 repeats, and of 70 is 14.
        int[] shown = [61, 70, 62];
        Raster[] stimuli = [.. shown.Select(repeats => Rasters.Random(20, repeats, 12, seed: repeats))];

        var apart = Estimator.Estimate(stimuli, Decoder).Answer!;
        var together = Estimator.Estimate([stimuli[0], stimuli[2], stimuli[1]], Decoder).Answer!;

        Assert.InRange(together.Floor, 0.7 * together.Information.Value, together.Information.Value);
        Assert.Equal(together.Floor, apart.Floor, 0.05);
    }

    [Fact]
    public void The_answer_is_the_same_on_any_number_of_threads_and_without_intervals()
    {
        var responses = new Responses(Rasters.Random(60, 30, 12, seed: 2, sharedNoise: 0.9));
        Answer With(int threads, bool intervals) =>
            Estimator.Estimate(responses, new() { Intervals = intervals }, new Workers(new(threads))).Answer!;

        var (full, bare) = (With(1, true), With(3, false));

        Assert.Equal(JsonSerializer.Serialize(full), JsonSerializer.Serialize(With(5, true)));
        Assert.Equal(
            full with
            {
                Information = new(full.Information.Value),
                NoiseSynergy = new(full.NoiseSynergy.Value),
                Anytime = null,
            },
            bare
        );
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("independent", Verdict.Holds)]
    [InlineData("sparse", Verdict.OutOfRange)]
    [InlineData("shared-gain", Verdict.OutOfRange)]
    public void A_resummed_synergy_holds_only_if_it_is_right(string name, Verdict expected)
    {
        var estimate = Estimator.Estimate(Catalogue.Named(name).Sample(64, seed: 1), new() { Intervals = false });

        Assert.Equal(expected, estimate.Verdict);
        Assert.Equal(estimate.Decoder, new(estimate.Answer!.Information, estimate.Answer.NoiseSynergy));
    }
}
