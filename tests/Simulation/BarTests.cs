using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;

namespace NoiseSynergy.Tests.Simulation;

public sealed class BarTests
{
    [Theory]
    [InlineData(2, 0.09, -0.5, 0.04, "")]
    [InlineData(2, -0.11, -0.5, 0.04, "information")]
    [InlineData(2, 0.09, -0.5, -0.06, "synergy")]
    [InlineData(0, 0.029, 0, -0.029, "")]
    [InlineData(0, 0.031, 0, 0.031, "information,synergy")]
    public void Errors_may_be_a_share_of_the_truth_or_a_few_hundredths_of_a_bit(
        double information,
        double informationError,
        double synergy,
        double synergyError,
        string misses
    )
    {
        var run = Answered(information, new(information + informationError), synergy, new(synergy + synergyError));

        Assert.Equal(misses, string.Join(',', Bar.AccuracyMisses([run])));
    }

    [Fact]
    public void Intervals_must_cover_without_being_too_wide()
    {
        Run Off(double by, double half) => Answered(1, Around(1 + by, half), 0.5, Around(0.51, 0.02));
        Run[] fourOfFive = [.. Enumerable.Repeat(Off(0.1, 0.2), 4), Off(0.3, 0.2)];

        Assert.Empty(Bar.FamilyMisses(fourOfFive));
        Assert.Equal(["information coverage"], Bar.OverallMisses(fourOfFive));
        Assert.Equal(["information coverage"], Bar.FamilyMisses(fourOfFive[1..]));
        Assert.Equal(["information width"], Bar.WidthMisses([.. Enumerable.Repeat(Off(0.1, 0.31), 5)]));
    }

    [Theory]
    [InlineData(0, 0.2, true)]
    [InlineData(0, -0.2, true)]
    [InlineData(0.3, -0.2, true)]
    [InlineData(0.5, 0.2, false)]
    [InlineData(0.3, -0.05, false)]
    public void A_sign_is_wrong_when_the_interval_leaves_out_zero_on_the_wrong_side(
        double truth,
        double value,
        bool wrong
    ) => Assert.Equal(wrong, Bar.OverallMisses([Answered(1, new(1), truth, Around(value, 0.1))]).Contains("signs"));

    [Fact]
    public void A_missing_answer_misses_the_bar()
    {
        var run = Answered(0, new(0), 0, new(0)) with { Answer = null };

        Assert.Equal(2, Bar.AccuracyMisses([run]).Length);
        Assert.Equal((2, 2), (Bar.OverallMisses([run]).Length, Bar.WidthMisses([run]).Length));
    }

    private static Measurement Around(double value, double half) => new(value, value - half, value + half);

    private static Run Answered(
        double trueInformation,
        Measurement information,
        double trueSynergy,
        Measurement synergy
    ) => new("any", new(trueInformation, trueSynergy, 0, 0), new(information, synergy));
}
