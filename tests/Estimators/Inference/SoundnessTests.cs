using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Estimators;

public sealed class SoundnessTests
{
    private static readonly Answer Sound = new()
    {
        Information = new(1, 0.9, 1.1),
        NoiseSynergy = new(0, -0.1, 0.1),
        Method = "decoder",
        Floor = 0.5,
        Ceiling = 2,
        Summary = "",
    };

    /// <summary>Every fifth repeat is noiseless and the others are mostly noise, so no one value is right.</summary>
    internal static Raster Unlike()
    {
        var random = new Random(1);
        return Raster.Create(64, 40, 6, (bin, repeat, unit) =>
            (bin >> unit & 1) != 0 ^ (repeat % 5 != 0 && random.NextDouble() < 0.3)
        );
    }

    [Fact]
    public void The_gate_finds_a_fault_at_any_depth_and_names_it()
    {
        (object Result, string Says)[] faults =
        [
            (Sound with { Information = new(double.NaN, 0, 1) }, "Information is not a finite number"),
            (Sound with { NoiseSynergy = new(0, -1, double.PositiveInfinity) }, "NoiseSynergy is not a finite"),
            (Sound with { NoiseSynergy = new(0.2, -0.1, 0.1) }, "NoiseSynergy is outside its own interval"),
            (new Estimate { Answer = Sound with { Floor = 1.5 } }, "Answer is not between its floor and its ceiling"),
            (new Estimate { Answer = Sound with { Ceiling = 1.05 } }, "Answer is not between"),
            (new Estimate { PlugIn = new() { Gaussian = double.NaN } }, "Gaussian is not a finite number"),
            (new[] { new TrendPoint(8, new() { Chain = new(new(1), new(double.NaN)) }) }, "NoiseSynergy is not"),
            (new Tuning(["a"], [new("u", [1], [double.NaN])]), "Errors is not a finite number"),
        ];

        Assert.Same(Sound, Soundness.Checked(Sound));
        Assert.All(faults, fault =>
            Assert.StartsWith(
                fault.Says,
                Assert.Throws<ArithmeticException>(() => Soundness.Checked(fault.Result)).Message,
                StringComparison.Ordinal
            )
        );
    }

    [Fact]
    public void A_score_far_below_guessing_is_no_information_of_zero() =>
        Assert.Throws<ArithmeticException>(() => Soundness.CheckFit(score: -2.7, floor: -1, new(0, 0, 0.07)));

    [Theory]
    [InlineData(0, float.NaN)]
    [InlineData(9, float.NaN)]
    [InlineData(3, float.PositiveInfinity)]
    public void Log_odds_that_are_not_finite_do_not_score_as_a_guess(int bin, float value)
    {
        var row = new float[32];
        row[bin] = value;

        Assert.Throws<ArithmeticException>(() => Scoring.Exponentiate(row, 10));
    }

    [Fact]
    public void The_library_gives_no_value_and_the_reason()
    {
        var estimate = Estimator.Estimate(Unlike());

        Assert.True(estimate is { Answer: null, Decoder: null, SlowSynergy: null, Verdict: Verdict.Unchecked });
        Assert.StartsWith("The computation failed. Every fifth repeat", estimate.Reason, StringComparison.Ordinal);
    }
}
