using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Chain;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Direct;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>Cases in which two different computations must give the same number.</summary>
public sealed class IdentityTests
{
    private static readonly EstimatorOptions Direct = new() { Methods = Methods.Direct, Intervals = false };

    [Fact]
    public void The_resummed_information_less_its_synergy_is_the_plain_low_bias_independent_information()
    {
        var raster = Rasters.Random(40, 20, 6, seed: 1, sharedNoise: 1);
        var plain = PlainExpansion.LowBias(new(raster), null);

        var resummed = Estimator.Estimate(raster, Direct with { Methods = Methods.Resummed }).Resummed!;

        var expected = (plain.Independent.Resummed - plain.Noise.Zeroth) / Math.Log(2);
        Assert.Equal(expected, resummed.Information.Value - resummed.NoiseSynergy.Value, 1e-9);
    }

    [Fact]
    public void For_two_units_the_direct_plug_in_synergy_is_the_expansions()
    {
        var options = Direct with { Methods = Methods.Direct | Methods.Resummed };

        var estimate = Estimator.Estimate(Rasters.Random(30, 40, 2, seed: 3), options);

        Assert.Equal(estimate.PlugIn!.NoiseSynergy!.Value, estimate.DirectPlugIn!.NoiseSynergy.Value, 1e-10);
    }

    [Fact]
    public void For_few_units_the_chain_rule_gives_the_independent_information_of_whole_words()
    {
        var responses = new Responses(Rasters.Random(200, 50, 5, seed: 1, sharedNoise: 1));

        var chain = ChainEstimator.Estimate(responses, new(responses, Workers.Default), 2, Workers.Default);
        var direct = DirectEstimator.Corrected(responses, 2, Workers.Default);

        // They differ by the low-bias correction of the one cell that holds all samples.
        var expected = direct.Information - direct.NoiseSynergy;
        Assert.Equal(expected, chain.Information - chain.NoiseSynergy, 1.0 / responses.Samples);
    }

    [Fact]
    public void Showing_one_stimulus_more_often_gives_its_couplings_no_more_weight()
    {
        static double Gain(params Raster[] stimuli)
        {
            var responses = new Responses(stimuli);
            var columns = new UnitColumns(responses);
            var earlier = new PopulationCount(responses, new(new(responses, Workers.Default)));
            earlier.Add(columns, 0);
            return new CouplingRegression(columns).Gain(new(1, [0], [0], null), earlier);
        }

        var coupled = Rasters.Random(100, 100, 2, seed: 1, rate: 0.4, sharedNoise: 1);
        var independent = Rasters.Random(100, 100, 2, seed: 2, rate: 0.4, sharedNoise: 0);
        var fourfold = Raster.Create(100, 400, 2, (bin, repeat, unit) => independent[bin, repeat % 100, unit]);

        // The fit ends within 0.02 nat of its best, over all 20,000 samples.
        Assert.Equal(Gain(coupled, independent), Gain(coupled, fourfold), 0.02 / 20_000);
    }

    [Theory]
    [InlineData(12, true)]
    [InlineData(13, false)]
    public void Whole_words_are_counted_for_up_to_twelve_units(int units, bool counted)
    {
        var estimate = Estimator.Estimate(Rasters.Random(20, 10, units, seed: 1), Direct);

        Assert.Equal((counted, counted), (estimate.Direct is not null, estimate.DirectPlugIn is not null));
    }
}
