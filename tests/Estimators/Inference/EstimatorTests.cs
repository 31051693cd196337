using System.Text.Json;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Tests.Estimators;

public sealed class EstimatorTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_expansion_is_exact_for_one_or_two_units(int units)
    {
        var raster = Rasters.Random(30, 40, units, seed: 3);

        Assert.Equal(Rasters.CountedInformation(raster), Estimator.Estimate(raster).PlugIn!.Information!.Value, 1e-10);
    }

    [Fact]
    public void A_code_carried_by_correlation_alone_is_one_bit_of_pure_synergy()
    {
        var terms = Estimator.Estimate(Rasters.FromWords("00 11 00 11", "01 10 01 10")).PlugIn!;

        Assert.Equal(0, terms.Zeroth, 1e-12);
        Assert.Equal(1, terms.Information!.Value, 1e-12);
        Assert.Equal(1, terms.NoiseSynergy!.Value, 1e-12);
    }

    [Fact]
    public void Pooling_weights_each_bin_equally_whatever_its_repeats()
    {
        var estimate = Estimator.Estimate([Rasters.FromWords("1 1"), Rasters.FromWords("0 0 0 0 0 0")]);

        Assert.Equal((2, 2), (estimate.Bins, estimate.Repeats));
        Assert.Equal(1, estimate.PlugIn!.Information!.Value, 1e-12);
    }

    [Fact]
    public void A_duplicate_unit_is_left_out_and_named()
    {
        var raster = Rasters.Random(40, 20, 3, seed: 1);

        var estimate = Estimator.Estimate(raster.SelectUnits([0, 1, 2, 1]));

        Assert.Equal([new(1, 3)], estimate.Duplicates);
        Assert.Equal(Estimator.Estimate(raster).Resummed, estimate.Resummed);
    }

    [Fact]
    public void The_literal_formula_gives_no_number_when_a_bin_is_singular()
    {
        var estimate = Estimator.Estimate(Rasters.Random(40, 12, 30, seed: 1), new() { Shrinkage = 0 });

        Assert.Null(estimate.Resummed);
        Assert.Null(estimate.PlugIn!.Information);
        Assert.Equal(Verdict.OutOfRange, estimate.Verdict);
        Assert.Contains("singular in 40 of 40 bins", estimate.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void Full_field_drive_breaks_an_entropy_bound()
    {
        var estimate = Estimator.Estimate(new RingPopulation(3, 0.7, -4.5, 2, 0.995).Sample(300, 32, seed: 1));

        Assert.Equal(Verdict.OutOfRange, estimate.Verdict);
        Assert.Contains("above its upper bound", estimate.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void No_tiny_or_degenerate_raster_gives_NaN_or_infinity()
    {
        var random = new Random(5);
        for (var seed = 0; seed < 120; seed++)
        {
            var (bins, repeats, units) = (random.Next(1, 5), random.Next(0, 13), random.Next(0, 9));
            var rate = random.GetItems([0, 0.05, 0.3, 50], 1)[0];
            var shrinkage = random.GetItems<double?>([null, 0, 1], 1)[0];
            var options = new EstimatorOptions { Methods = MethodTable.All.Flags(), Shrinkage = shrinkage };
            var estimate = Estimator.Estimate(Rasters.Random(bins, repeats, units, seed, rate), options);

            // The serialiser throws on NaN and infinity.
            Assert.NotEmpty(JsonSerializer.Serialize(estimate));
            Assert.NotEmpty(estimate.Reason);
            Assert.True(estimate.Answer is not null || repeats < 4 || units == 0);
            Assert.DoesNotContain("failed", estimate.Reason, StringComparison.Ordinal);
            Assert.DoesNotContain("NaN", estimate.Reason, StringComparison.Ordinal);
            Assert.True(
                estimate.Resummed is not null || estimate.Verdict is Verdict.TooFewRepeats or Verdict.OutOfRange
            );
        }
    }

    [Fact]
    [Category(Needs.Slow)]
    public void Results_do_not_depend_on_the_number_of_threads()
    {
        var responses = new Responses(Rasters.Random(100, 150, 40, seed: 2, rate: 0.3));
        string With(int threads) =>
            JsonSerializer.Serialize(Estimator.Estimate(responses, new(), new Workers(new(threads))));

        Assert.Equal(With(1), With(5));
    }

    [Fact]
    public void Cancellation_stops_an_estimate() =>
        Assert.Throws<OperationCanceledException>(() =>
            Estimator.Estimate(Rasters.Random(9, 9, 9, seed: 1), null, new CancellationToken(canceled: true))
        );
}
