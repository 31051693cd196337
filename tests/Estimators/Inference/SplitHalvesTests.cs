using NoiseSynergy.Estimators.Inference;

namespace NoiseSynergy.Tests.Estimators;

public sealed class SplitHalvesTests
{
    // From a table of Student's t. Three splits of seven repeats have 1 / (1/3 + 1/6) = 2 degrees of freedom.
    private const double T = 4.302653;

    // The halves differ by 4, so ((A − B)/2)² is 4. Their means are −spread, 0 and spread, with a variance of spread².
    [Theory]
    [InlineData(1, false, 4)]
    [InlineData(1, true, 3)]
    [InlineData(3, true, 2)]
    public void The_half_width_is_t_times_the_deviation(double spread, bool pairsCountTwice, double variance)
    {
        (double, double)[] splits = [(2 - spread, -2 - spread), (-2, 2), (spread + 2, spread - 2), (double.NaN, 1)];

        Assert.Equal(T * Math.Sqrt(variance), SplitHalves.HalfWidth(splits, 7, pairsCountTwice)!.Value, 1e-5);
    }

    [Fact]
    public void Two_usable_splits_give_no_interval() =>
        Assert.Null(SplitHalves.HalfWidth([(1, 2), (2, 1), (double.NaN, 1)], 7, pairsCountTwice: false));
}
