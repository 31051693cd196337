using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;
using NoiseSynergy.Estimators.SmallBin;
using NoiseSynergy.Simulation.Exact;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Tests.Estimators;

public sealed class MethodTests
{
    private static readonly EstimatorOptions All = new() { Methods = MethodTable.All.Flags(), Intervals = false };

    [Fact]
    public void The_direct_plug_in_value_is_that_of_counting_words()
    {
        var raster = Rasters.Random(30, 70, 5, seed: 1);

        Assert.Equal(
            Rasters.CountedInformation(raster),
            Estimator.Estimate(raster, All).DirectPlugIn!.Information.Value,
            1e-10
        );
    }

    [Fact]
    [Category(Needs.Slow)]
    public void With_many_repeats_every_corrected_method_finds_the_exact_information()
    {
        var population = new RingPopulation(1, 0.6, -2.5, 0.8, 0.5);
        var truth = Truth.Of(population.Model(60, new Random(3)), error: 0.001);

        var estimate = Estimator.Estimate(population.Sample(60, 3000, seed: 3), All);

        Assert.All([estimate.Chain!, estimate.Direct!], method =>
        {
            Assert.Equal(truth.Information, method.Information.Value, 0.012);
            Assert.Equal(truth.NoiseSynergy, method.NoiseSynergy.Value, 0.012);
        });
        Assert.Equal(truth.Information, estimate.Paper!.Direct!.Value, 0.012);
        var bias = 8 * 9 / (4.0 * 3000) * (1 - 1.0 / 60) / Math.Log(2);
        Assert.Equal(estimate.PlugIn!.Information!.Value - bias, estimate.Paper.Resummed!.Value, 1e-12);
    }

    [Fact]
    public void The_chain_pools_stimuli_with_unequal_repeats_by_weighting_bins_equally()
    {
        var (quiet, busy) = (new RingPopulation(1, 0.7, -3.5, 1, 0.6), new RingPopulation(1, 0.7, -2, 1, 0.6));
        var options = All with { Methods = Methods.Chain };

        var even = Estimator
            .Estimate([quiet.Sample(200, 600, seed: 1), busy.Sample(200, 600, seed: 2)], options)
            .Chain!;
        var uneven = Estimator
            .Estimate([quiet.Sample(200, 600, seed: 1), busy.Sample(200, 100, seed: 2)], options)
            .Chain!;

        Assert.Equal(even.Information.Value, uneven.Information.Value, 0.02);
        Assert.Equal(even.NoiseSynergy.Value, uneven.NoiseSynergy.Value, 0.01);
    }

    [Fact]
    public void The_rare_rate_correction_removes_most_of_the_noise_entropys_remaining_bias()
    {
        var random = new Random(1);
        double[] rates =
        [
            .. Enumerable
                .Range(0, 400_000)
                .Select(_ => 1 / (1 + Math.Exp(5 - 1.5 * MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1)))),
        ];
        var raster = Raster.Create(rates.Length, 30, 1, (bin, _, _) => random.NextDouble() < rates[bin]);
        var (exact, table) = (rates.Average(CountTable.Binary), CountTable.LowBias(30));

        var uncorrected = Enumerable.Range(0, rates.Length).Average(bin => table.Single(raster.Count(bin, 0)));

        Assert.Equal(exact, IndependentNoise.Entropy(new(raster)), (exact - uncorrected) / 3);
    }

    [Fact]
    public void The_small_bin_expansion_meets_second_order_at_low_rates_and_weak_correlations()
    {
        // Exact frequencies: in two bins, two units fire in 1.1% or 0.9% of repeats, together a little more than by
        // chance.
        const int Repeats = 2_000_000;
        (int Each, int Both)[] bins = [(22_000, 266), (18_000, 168)];
        var raster = Raster.Create(2, Repeats, 2, (t, r, unit) =>
            unit == 0 ? r < bins[t].Each : r >= bins[t].Each - bins[t].Both && r < 2 * bins[t].Each - bins[t].Both
        );
        var responses = new Responses(raster);
        var moments = new Moments(responses, Workers.Default);
        var terms = ResummedMethod.InBits(
            new FastExpansion(ExpansionSums.Of(responses, moments, 0, Workers.Default), Workers.Default).PlugIn
        );
        var pair = new PairStatistics(responses, plugIn: true, Workers.Default);
        var alone = SmallBinMethod.Terms(new(raster.SelectUnits([0])), [moments.Means[0]], Workers.Default);

        var small = SmallBinMethod.Terms(responses, moments.Means, Workers.Default);

        static void Near(double expected, double actual, double share) =>
            Assert.Equal(expected, actual, share * Math.Abs(expected));
        Near(terms.Zeroth, 2 * alone.Information, 0.001);
        Near(terms.SecondOrder, small.Information - 2 * alone.Information, 0.1);
        Near(
            -0.5 * Math.Pow(pair.StimulusPart[0], 2) / Math.Log(2),
            small.StimulusCorrelation - 2 * alone.StimulusCorrelation,
            0.1
        );
        Near(pair.SignRule[0], small.MeanNoiseCorrelation - 2 * alone.MeanNoiseCorrelation, 0.1);
        Near(pair.Quadratic[0], small.StimulusDependentNoise, 0.2);
    }

    [Fact]
    public void Pair_correlations_are_those_computed_from_their_definitions_and_sum_to_the_second_order_synergy()
    {
        var raster = Rasters.Random(40, 70, 4, seed: 2, rate: 0.25);
        double[] Fired(int bin, int unit) =>
            [.. Enumerable.Range(0, 70).Select(repeat => raster[bin, repeat, unit] ? 1.0 : 0)];
        double Pearson(Func<int, IEnumerable<double>> of) =>
            MathNet.Numerics.Statistics.Correlation.Pearson(of(1), of(3));
        var bins = Enumerable.Range(0, 40);

        var pairs = new PairStatistics(new(raster), plugIn: true, Workers.Default);

        var at = PairStatistics.Index(1, 3);
        Assert.Equal(Pearson(unit => bins.SelectMany(bin => Fired(bin, unit))), pairs.Total[at], 1e-6);
        Assert.Equal(Pearson(unit => bins.Select(bin => Fired(bin, unit).Average())), pairs.Stimulus[at], 1e-6);
        Assert.Equal(
            bins.Select(bin => Pearson(unit => Fired(bin, unit))).Where(double.IsFinite).Average(),
            pairs.Noise[at],
            1e-6
        );
        Assert.Equal(
            Estimator.Estimate(raster, All).PlugIn!.SecondOrderSynergy,
            pairs.SignRule.Sum() + pairs.Quadratic.Sum(),
            1e-6
        );
    }

    [Fact]
    public void Without_noise_correlations_the_corrected_quadratic_term_vanishes_and_the_plug_in_one_does_not()
    {
        var responses = new Responses(Rasters.Random(500, 20, 12, seed: 3, sharedNoise: 0));

        var (corrected, plugIn) = (
            new PairStatistics(responses, false, Workers.Default),
            new PairStatistics(responses, true, Workers.Default)
        );

        Assert.Equal(0, corrected.Quadratic.Average(), plugIn.Quadratic.Average() / 20);
    }

    [Fact]
    [Category(Needs.Slow)]
    public void Without_noise_correlations_intervals_cover_zero_about_as_often_as_they_claim()
    {
        var population = RingPopulation.Scenarios["independent"] with { Rings = 1, Bias = -2.5 };
        var options = new EstimatorOptions { Rough = true };

        Estimate[] runs =
        [
            .. Enumerable.Range(0, 60).Select(seed => Estimator.Estimate(population.Sample(120, 20, seed), options)),
        ];

        Assert.All(
            new Func<Estimate, Measurement>[] { run => run.Resummed!.NoiseSynergy, run => run.Chain!.NoiseSynergy },
            synergy =>
            {
                Assert.InRange(runs.Count(run => synergy(run).Low < 0 && synergy(run).High > 0), 52, 60);
                var spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(
                    runs.Select(run => synergy(run).Value)
                );
                Assert.InRange(runs.Average(run => synergy(run).HalfWidth!.Value) / spread, 1.6, 3.2);
            }
        );
    }

    // Four times the repeats halve what is chance, and quarter what is bias.
    [Theory]
    [InlineData(0.1, 0.05, 192)]
    [InlineData(0, 0.05, 64)]
    [InlineData(0.06, 0.036056, 192)]
    [InlineData(0.06, 0.2, 0)]
    public void An_answers_forecast_follows_from_its_own_intervals(double chance, double target, int more)
    {
        MethodEstimate values = new(new(1, 0.9, 1.1), new(0, -0.001, 0.001));
        var answer = new Answer
        {
            Information = values.Information,
            NoiseSynergy = values.NoiseSynergy,
            Method = "decoder",
            Floor = 0,
            Ceiling = 2,
            Summary = "",
            Claim = Claim.Negligible,
            Chance = (chance, 0),
        };

        var forecast = Forecast.From([new() { Repeats = 64, Answer = answer }], _ => target)!;

        Assert.InRange(forecast.MoreRepeats!.Value, more, more + 1);
        Assert.InRange(Forecast.OfDifference(values, 64, 0.025)!.MoreRepeats!.Value, 15 * 64, 15 * 64 + 1);
    }

    [Theory]
    [InlineData(0.5, 0.05, 192)]
    [InlineData(1, 0.05, 64)]
    [InlineData(0.5, 0.2, 0)]
    public void The_forecast_extends_the_power_law_that_the_intervals_follow(double power, double target, int more)
    {
        Estimate At(int repeats)
        {
            var width = 0.1 * Math.Pow(64.0 / repeats, power);
            return new()
            {
                Repeats = repeats,
                Chain = new(new(1, 1 - width, 1 + width), new(0, -width / 2, width / 2)),
            };
        }

        Assert.InRange(
            Forecast.From([At(8), At(16), At(24), At(32), At(48), At(64)], _ => target)!.MoreRepeats!.Value,
            more,
            more + 1
        );
    }
}
