using MathNet.Numerics.Distributions;
using NoiseSynergy.Benchmarks.Validation;

namespace NoiseSynergy.Tests.Simulation;

public sealed class CalibrationTests
{
    [Fact]
    public void At_most_eight_coefficients_are_fitted() => Assert.InRange(Calibration.Coefficients.Length, 1, 8);

    [Fact]
    [Category(Needs.Slow)]
    public void It_recovers_the_coefficients_of_made_up_errors_and_a_family_left_out_cannot_help_itself()
    {
        // The errors are 0.7 of the halves' excess, and noise. That of one family is ten times what it claims.
        var random = new Random(1);
        Run Made(string family, double noise)
        {
            var excess = Normal.Sample(random, 0, 0.05);
            double Noise() => Normal.Sample(random, 0, noise);
            return new(family, new(1 / Math.Log(2), 0, 0, 0), null)
            {
                Family = family,
                Findings = new(new(1 + 0.7 * excess + Noise(), 1e-4), new(Noise(), 1e-4))
                {
                    Units = 10,
                    Bins = 1000,
                    Repeats = 1000,
                    Floor = 0.5,
                    ExcessOfHalves = excess,
                },
            };
        }

        Run[] usual = [.. Enumerable.Range(0, 400).Select(i => Made($"{i % 2}", 0.01))];
        var fitted = Calibration.Fit(usual);
        var leftOut = Calibration.LeftOut([.. usual, .. Enumerable.Range(0, 50).Select(_ => Made("noisy", 0.1))]);

        Assert.Equal(0.7, fitted.Extrapolation, 0.03);
        Assert.Equal(Normal.InvCDF(0, 1, 0.9875) / 1.96, fitted.Sampling, 0.12);
        Assert.InRange(Quantity.Information.Coverage([.. leftOut.Where(run => run.Family == "noisy")]), 0.05, 0.35);
    }
}
