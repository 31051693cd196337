using MathNet.Numerics.Distributions;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

public sealed class DiscriminationTests
{
    private static readonly Workers Workers = Workers.Default;

    [Fact]
    public void D_prime_squared_is_unbiased_and_its_intervals_cover_the_closed_form()
    {
        // Every unit shifts by 0.5, with a variance of 1 of its own and 0.25 shared.
        const int Units = 20;
        var (real, shuffled) = (Units * 0.25 / (1 + Units * 0.25), Units * 0.25 / 1.25);
        var random = new Random(1);
        FisherInformation[] runs =
        [
            .. Enumerable
                .Range(0, 400)
                .Select(_ =>
                    FisherInformation.Of(
                        Gaussian(random, 40, Units, 0, 0.5),
                        Gaussian(random, 60, Units, 0.5, 0.5),
                        Workers
                    )
                ),
        ];

        Assert.Equal(real, runs.Average(run => run.Real!.Value), 0.08);
        Assert.Equal(shuffled, runs.Average(run => run.Shuffled.Value), 0.25);
        Assert.InRange(runs.Count(run => Covers(run.Real!, real)), 360, 396);
        Assert.InRange(runs.Count(run => Covers(run.Shuffled, shuffled)), 360, 396);
        Assert.DoesNotContain(runs, run => run.IsFloor);
    }

    [Theory]
    [InlineData(0.5, 7.0, 25.0)]
    [InlineData(0, -0.2, 0.2)]
    public void With_more_units_than_trials_d_prime_squared_is_a_floor_and_finds_nothing_in_noise(
        double shift,
        double least,
        double most
    )
    {
        // The truth for a shift of 0.5 is 100 times its square.
        var random = new Random(2);
        FisherInformation[] runs =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(_ =>
                    FisherInformation.Of(Gaussian(random, 30, 100, 0, 0), Gaussian(random, 30, 100, shift, 0), Workers)
                ),
        ];

        Assert.All(runs, run => Assert.True(run.IsFloor));
        Assert.InRange(runs.Average(run => run.Real!.Value), least, most);
    }

    [Fact]
    public void Silent_and_copied_units_give_finite_values()
    {
        var random = new Random(3);
        double[][] Trials(int shift) =>
            [
                .. Enumerable
                    .Range(0, 20)
                    .Select(_ => random.Next(4) + shift)
                    .Select(count => new double[] { count, count, 0 }),
            ];
        double[][] Silent() => [.. Enumerable.Repeat(new double[3], 20)];

        var (copied, silent) = (
            FisherInformation.Of(Trials(0), Trials(2), Workers),
            FisherInformation.Of(Silent(), Silent(), Workers)
        );

        Assert.True(copied.IsFloor);
        Assert.InRange(copied.Real!.Value, 1, 7);
        Assert.Equal(new(new(0, 0, 0), new(0, 0, 0), false), silent);
        Assert.Equal(0.5, Accuracies.Of([Silent()], [Silent()], Workers).Real.Value, 1e-9);
    }

    [Fact]
    public void The_three_accuracies_are_those_of_the_ideal_linear_readers()
    {
        // Only the first of two units shifts, by 2, and both share a noise of variance 4 beside their own of 1.
        var random = new Random(4);
        var second = Array.ConvertAll(Gaussian(random, 6000, 2, 0, 2), trial => new[] { trial[0] + 2, trial[1] });

        var found = Accuracies.Of([Gaussian(random, 2000, 2, 0, 2)], [second], Workers);

        static double Ideal(double dPrimeSquared) => Normal.CDF(0, 1, Math.Sqrt(dPrimeSquared) / 2);
        Assert.Equal(Ideal(4 * 5 / 9.0), found.Real.Value, 0.015);
        Assert.Equal(Ideal(4 / 5.0), found.Shuffled.Value, 0.015);
        Assert.Equal(Ideal(4 / 5.0), found.IndependentDecoder.Value, 0.015);
    }

    [Fact]
    public void With_nothing_to_find_the_accuracy_is_chance_even_with_many_units_and_unequal_sides()
    {
        var random = new Random(5);
        Accuracies[] runs =
        [
            .. Enumerable
                .Range(0, 60)
                .Select(_ =>
                    Accuracies.Of([Gaussian(random, 15, 50, 0, 0.3)], [Gaussian(random, 45, 50, 0, 0.3)], Workers)
                ),
        ];

        Measurement[] all = [.. runs.SelectMany(run => new[] { run.Real, run.Shuffled, run.IndependentDecoder })];
        Assert.Equal(0.5, all.Average(accuracy => accuracy.Value), 0.03);
        Assert.InRange(all.Count(accuracy => Covers(accuracy, 0.5)), 0.92 * all.Length, all.Length);
    }

    [Fact]
    public void Only_stimuli_with_the_same_responses_are_confused()
    {
        var random = new Random(6);
        double[][] Trials(int loud) =>
            [
                .. Enumerable
                    .Range(0, 50)
                    .Select(_ =>
                        Enumerable
                            .Range(0, 4)
                            .Select(unit => (double)Poisson.Sample(random, unit == loud ? 60 : 3))
                            .ToArray()
                    ),
            ];

        var cells = Confusion.Of([Trials(0), Trials(1), Trials(1)], Workers);

        Assert.Equal([(0, 0), (1, 1), (1, 2), (2, 1), (2, 2)], cells.Select(cell => (cell.Shown, cell.Decoded)));
        Assert.Equal(150, cells.Sum(cell => cell.Trials));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0)]
    public void With_too_few_trials_to_have_seen_a_limit_none_is_ruled_out(double shared)
    {
        var random = new Random(7);

        var found = Saturation.OfDPrimeSquared(
            Gaussian(random, 12, 16, 0, shared),
            Gaussian(random, 12, 16, 1, shared),
            Workers
        );

        Assert.Equal("Too few trials to tell whether there is a limit.", found.Summary);
    }

    [Fact]
    public void No_band_of_the_information_passes_its_ceiling_and_no_limit_is_ruled_out_there()
    {
        var raster = Rasters.Random(4, 20, 64, seed: 1, rate: 0.3, sharedNoise: 0.9);

        var found = Saturation.OfInformation(new(raster), Workers);

        Assert.Equal(2, found.Points.Max(point => Math.Max(point.Real.High!.Value, point.Shuffled.High!.Value)), 1e-12);
        Assert.StartsWith("Too few trials to tell", found.Summary, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.5, 4.0)]
    [InlineData(0, null)]
    public void D_prime_squared_saturates_only_if_noise_mimics_the_signal(double shared, double? limit)
    {
        var random = new Random(7);

        var found = Saturation.OfDPrimeSquared(
            Gaussian(random, 600, 48, 0, shared),
            Gaussian(random, 600, 48, 1, shared),
            Workers
        );

        Assert.Equal(limit is null, found.Limit is null);
        Assert.Matches(limit is null ? "^No sign of a limit up to 48 units" : "^The limit is .* in d'²", found.Summary);
        Assert.True(
            limit is not { } truth || (Covers(found.Limit!, truth) && found.Limit!.High < 1.6 * truth),
            $"{found.Limit}"
        );
    }

    private static bool Covers(Measurement of, double truth) => of.Low <= truth && truth <= of.High;

    private static double[][] Gaussian(Random random, int trials, int units, double mean, double shared) =>
        [
            .. Enumerable
                .Range(0, trials)
                .Select(_ => Normal.Sample(random, mean, shared))
                .Select(common => Normal.Samples(random, common, 1).Take(units).ToArray()),
        ];
}
