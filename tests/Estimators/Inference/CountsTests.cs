using MathNet.Numerics.Statistics;
using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Populations;

namespace NoiseSynergy.Tests.Estimators;

public sealed class CountsTests
{
    [Theory]
    [Category(Needs.Slow)]
    [InlineData("counts-independent-40")]
    [InlineData("counts-limited-40")]
    public void The_answer_on_counts_meets_the_bar(string name)
    {
        var population = Catalogue.Named(name);
        Run[] runs =
        [
            .. Enumerable
                .Range(1, Bar.Seeds)
                .Select(seed => Run.Of(population, seed, population.Repeats, population.Truth(seed))),
        ];

        Assert.Empty(Bar.AccuracyMisses(runs));
        var estimate = Estimator.Estimate(population.Sample(10, seed: 1));
        Assert.Null(estimate.Resummed);
        Assert.Contains("defined for responses of 0 or 1", estimate.Reason, StringComparison.Ordinal);
    }

    // Endless units see the jittered direction exactly, which leaves log2 of 2π over the jitter's entropy.
    [Theory]
    [InlineData("counts-limited-40", 0.5)]
    [InlineData("counts-independent-40", null)]
    public void Information_saturates_only_if_the_direction_jitters(string name, double? jitter)
    {
        var population = Catalogue.Named(name);

        var limit = Saturation.OfInformation(new(population.Sample(population.Repeats, 1)), Workers.Default).Limit;

        Assert.Equal(jitter is null, limit is null);
        if (limit is not null)
        {
            Assert.InRange(
                Math.Log2(Math.Tau / (jitter!.Value * Math.Sqrt(Math.Tau * Math.E))),
                limit.Low!.Value,
                limit.High!.Value
            );
        }
    }

    [Fact]
    public void On_any_tiny_raster_of_counts_the_answer_is_finite_and_within_its_bounds()
    {
        var random = new Random(1);
        for (var seed = 0; seed < 30; seed++)
        {
            var most = random.GetItems([1, 2, 9, 60_000], 1)[0];
            var raster = Raster.CreateCounts(random.Next(1, 7), random.Next(4, 14), random.Next(1, 9), (bin, _, unit) =>
                unit == 3 ? bin * 7 : random.Next(most)
            );

            var answer = Estimator.Estimate(raster).Answer!;

            double[] rising =
            [
                0,
                answer.Information.Low!.Value,
                answer.Information.Value,
                answer.Information.High!.Value,
                answer.Ceiling + 1e-9,
            ];
            Assert.Equal(rising.Order(), rising);
            Assert.InRange(answer.NoiseSynergy.Value, answer.NoiseSynergy.Low!.Value, answer.NoiseSynergy.High!.Value);
        }
    }

    [Fact]
    public void Units_that_always_fire_are_copies_only_if_their_counts_are()
    {
        var raster = Raster.CreateCounts(3, 10, 3, (bin, repeat, unit) =>
            1 + bin + (unit == 1 ? repeat % 3 : repeat % 2)
        );

        Assert.Equal([new(0, 2)], Estimator.Estimate(raster).Duplicates);
    }

    [Fact]
    public void Noise_correlations_of_counts_are_Pearsons()
    {
        var random = new Random(2);
        int[] shared = [.. Enumerable.Range(0, 100).Select(_ => random.Next(5))];
        var raster = Raster.CreateCounts(2, 50, 2, (bin, repeat, _) =>
            3 * bin + shared[50 * bin + repeat] + random.Next(4)
        );
        double[] Counts(int bin, int unit) => [.. raster.Counts(bin, unit).ToArray().Select(count => (double)count)];

        var pairs = new PairStatistics(new Responses(raster), plugIn: true, Workers.Default);

        Assert.Equal(
            Enumerable.Range(0, 2).Average(bin => Correlation.Pearson(Counts(bin, 0), Counts(bin, 1))),
            pairs.Noise[0],
            1e-6
        );
        Assert.Equal(
            Correlation.Pearson([.. Counts(0, 0), .. Counts(1, 0)], [.. Counts(0, 1), .. Counts(1, 1)]),
            pairs.Total[0],
            1e-6
        );
        Assert.Empty(pairs.SignRule);
    }

    [Fact]
    public void One_bin_holds_exactly_no_information_by_any_method()
    {
        var estimate = Estimator.Estimate(Rasters.Random(1, 60, 40, seed: 1));

        Assert.All([estimate.Resummed!, estimate.Chain!, estimate.Decoder!], values =>
            Assert.Equal(new(new(0, 0, 0), new(0, 0, 0)), values)
        );
    }
}
