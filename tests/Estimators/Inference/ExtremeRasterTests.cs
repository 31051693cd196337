using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using NoiseSynergy.Estimators;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>Legal rasters that are far from what the decoder's priors expect. Their units are independent.</summary>
public sealed class ExtremeRasterTests
{
    [Theory]
    [Category(Needs.Slow)]
    [InlineData(1)]
    [InlineData(2)]
    public void Cells_that_are_silent_in_most_bins_and_nearly_certain_in_a_few_have_their_information(int seed)
    {
        // Half of the bins are all but silent, as between the events of a movie.
        var random = new Random(seed);
        var rates = Table(240, 60, (bin, unit) => bin % 2 == 0
                ? (bin % 24 == 0 && unit % 6 == bin / 24 % 6 ? 0.15 : 0.0001)
            : random.NextDouble() < 0.002 * unit ? 0.5 + 0.499 * random.NextDouble()
            : 0.002);

        AssertRight(rates, counts: false, repeats: 20, random);
    }

    [Theory]
    [InlineData(-2, 5)]
    [InlineData(-8, 2)]
    [InlineData(6, 2)]
    public void Rates_from_one_in_ten_thousand_to_all_but_one_in_a_thousand_have_theirs(double mean, double spread)
    {
        var random = new Random(3);
        var rates = Table(100, 10, (_, _) =>
            Math.Clamp(SpecialFunctions.Logistic(Normal.Sample(random, mean, spread)), 0.0001, 0.999)
        );

        AssertRight(rates, counts: false, repeats: 40, random);
    }

    [Theory]
    [InlineData(300, 0.03)]
    [InlineData(20, 2)]
    public void Counts_in_the_hundreds_have_theirs(double mean, double spread)
    {
        var random = new Random(4);
        var rates = Table(20, 10, (_, _) => Math.Min(900, mean * Math.Exp(Normal.Sample(random, 0, spread))));

        AssertRight(rates, counts: true, repeats: 40, random);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(400)]
    public void Deterministic_cells_that_spell_out_the_bin_carry_all_of_it(int spikes)
    {
        var raster =
            spikes == 1
                ? Raster.Create(16, 30, 4, (bin, _, unit) => (bin >> unit & 1) != 0)
                : Raster.CreateCounts(16, 30, 10, (bin, _, unit) => (bin * (2 * unit + 1) + unit) % 16 * spikes / 16);

        var answer = Estimator.Estimate(raster).Answer!;

        Assert.Equal(4, answer.Information.Value, 0.05);
        Assert.Equal(0, answer.NoiseSynergy.Value, 0.05);
    }

    [Theory]
    [InlineData(false, 40)]
    [InlineData(false, 400)]
    [InlineData(true, 40)]
    public void Units_that_all_but_copy_another_add_nothing_to_it(bool counts, int repeatsOfFirstBins)
    {
        // Each of four copies misses one response. Some bins are silent or certain, and three may be shown more often.
        var random = new Random(6);
        double[] Kinds() => [1e-9, 1 - 1e-9, random.NextDouble(), random.NextDouble()];
        var rates = Table(43, 3, (bin, unit) => Kinds()[(bin + unit) % 4] * (counts ? 6 : 1));
        var own = Create(rates, counts, repeatsOfFirstBins, (bin, _, unit) => Draw(rates[bin, unit], counts, random));
        var all = Create(new double[43, 7], counts, own.Repeats, (bin, repeat, unit) => unit < 3
                ? own.Spikes(bin, repeat, unit)
            : (bin, repeat) == (5, unit) ? 0
            : own.Spikes(bin, repeat, 0));

        var information = Estimator
            .Estimate([
                all.SelectBins([.. Enumerable.Range(3, 40)]).SelectRepeats([.. Enumerable.Range(0, 40)]),
                all.SelectBins([0, 1, 2]),
            ])
            .Answer!.Information;

        Assert.InRange(Truth(rates, counts, random), information.Low!.Value, information.High!.Value);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void One_bursting_repeat_leaves_the_information_of_the_others(bool counts)
    {
        var random = new Random(5);
        var rates = Table(30, 20, (_, _) =>
            counts ? Math.Exp(Normal.Sample(random, 0, 0.5)) : 0.6 * Math.Pow(random.NextDouble(), 3)
        );
        var raster = Create(rates, counts, 30, (bin, repeat, unit) => Draw(
                repeat != 7 ? rates[bin, unit]
                    : counts ? 300
                    : 0.95,
                counts,
                random
            ));

        var answer = Estimator.Estimate(raster).Answer!;
        var information = answer.Information;

        // A burst is plain to see, and says nothing of the bin.
        Assert.InRange(Truth(rates, counts, random) * 29 / 30, information.Low!.Value, information.High!.Value);
        Assert.True(information.Low > 0.5);

        // Such counts are as plain unit by unit, so shuffling loses a thirtieth of them as well.
        Assert.False(counts && answer.NoiseSynergy.ExcludesZero);
    }

    private static void AssertRight(double[,] rates, bool counts, int repeats, Random random)
    {
        var raster = Create(rates, counts, repeats, (bin, _, unit) => Draw(rates[bin, unit], counts, random));

        var answer = Estimator.Estimate(raster).Answer!;

        // The validation's bar.
        var truth = Truth(rates, counts, random);
        Assert.Equal(truth, answer.Information.Value, Math.Max(0.05, 0.08 * truth));
        Assert.Equal(0, answer.NoiseSynergy.Value, Math.Max(0.04, answer.NoiseSynergy.HalfWidth!.Value));
    }

    private static double[,] Table(int bins, int units, Func<int, int, double> rate) =>
        MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(bins, units, rate).ToArray();

    private static int Draw(double rate, bool counts, Random random) =>
        counts ? Poisson.Sample(random, rate) : Bernoulli.Sample(random, rate);

    private static Raster Create(double[,] rates, bool counts, int repeats, Func<int, int, int, int> spikes) =>
        counts
            ? Raster.CreateCounts(rates.GetLength(0), repeats, rates.GetLength(1), spikes)
            : Raster.Create(rates.GetLength(0), repeats, rates.GetLength(1), (t, r, u) => spikes(t, r, u) > 0);

    // The mean of log2 P(n|s) / P(n) over draws, from the exact likelihood.
    private static double Truth(double[,] rates, bool counts, Random random)
    {
        var (bins, units) = (rates.GetLength(0), Enumerable.Range(0, rates.GetLength(1)).ToArray());
        var odds = Table(bins, units.Length, (t, u) => Math.Log(rates[t, u] / (counts ? 1 : 1 - rates[t, u])));
        double[] silence =
        [
            .. Enumerable.Range(0, bins).Select(t => units.Sum(u => counts ? -rates[t, u] : Math.Log(1 - rates[t, u]))),
        ];
        return Enumerable
            .Range(0, 6000 / bins * bins)
            .Average(draw =>
            {
                var fired = units.Select(u => (u, n: Draw(rates[draw % bins, u], counts, random))).ToArray();
                double[] logs = [.. silence.Select((own, t) => own + fired.Sum(one => one.n * odds[t, one.u]))];
                return -Math.Log2(logs.Average(log => Math.Exp(log - logs[draw % bins])));
            });
    }
}
