using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>
/// What release 0.1.0 printed. This holds the choices that no formula checks: orders, parents, shuffles and splits.
/// </summary>
public sealed class ReleasedValueTests
{
    // The chain's regression is in single precision, and its sums depend on the width of the processor's vectors.
    private const double Rounding = 1e-5;

    [Theory]
    [InlineData(60, 21, 6, 1, Methods.Resummed, 0.3387531, 0.4359691, 0.0165126, 0.0894600)]
    [InlineData(60, 21, 6, 1, Methods.Chain, 0.3317425, 0.4309122, 0.0151752, 0.0355117)]
    [InlineData(60, 21, 6, 1, Methods.Direct, 0.3386286, 0.4951816, 0.0273742, 0.1036351)]
    [InlineData(300, 40, 24, 2, Methods.Resummed, 1.3716308, 1.4734613, -0.0275534, 0.0504549)]
    [InlineData(300, 40, 24, 2, Methods.Chain, 1.3286682, 1.3826495, -0.0215841, -0.0050812)]
    public void Values_and_intervals_are_the_released_ones(
        int bins,
        int repeats,
        int units,
        int seed,
        Methods flag,
        double information,
        double informationHigh,
        double synergy,
        double synergyHigh
    )
    {
        var estimate = Estimator.Estimate(Population(bins, repeats, units, seed), new() { Methods = flag });

        var actual = MethodTable.All.In(flag).Single().Read(estimate)!;
        Assert.Equal(information, actual.Information.Value, Rounding);
        Assert.Equal(informationHigh, actual.Information.High!.Value, Rounding);
        Assert.Equal(synergy, actual.NoiseSynergy.Value, Rounding);
        Assert.Equal(synergyHigh, actual.NoiseSynergy.High!.Value, Rounding);
    }

    // Units of five rates, driven with or against a common signal, under a shared gain. The generator is Lehmer's,
    // which is the same on every runtime.
    private static Raster Population(int bins, int repeats, int units, long seed)
    {
        double Next() => (seed = seed * 48271 % int.MaxValue) / (double)int.MaxValue;
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => Next())];
        var (common, drives, gains) = (Draw(bins), Draw(bins * units), Draw(bins * repeats));
        var chances = Draw(bins * repeats * units);
        return Raster.Create(bins, repeats, units, (bin, repeat, unit) =>
        {
            var sample = bin * repeats + repeat;
            var drive = drives[bin * units + unit] * (unit % 4 == 0 ? 1 - common[bin] : common[bin]);
            return chances[sample * units + unit] < drive * (0.2 + gains[sample]) * (1 + unit % 5) / 5;
        });
    }
}
