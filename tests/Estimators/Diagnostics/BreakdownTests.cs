using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

public sealed class BreakdownTests
{
    [Theory]
    [InlineData("00 11", "01 10", 0, 0, 0, 1)]
    [InlineData("00 00", "11 11", 2, -1, 0, 0)]
    public void A_parity_code_is_all_changing_correlation_and_a_copy_all_similarity(
        string first,
        string second,
        double linear,
        double similarity,
        double constant,
        double changing
    )
    {
        var found = Breakdown.Of(new(Rasters.FromWords(first, second)), plugIn: true, Workers.Default);

        Assert.Equal([linear, similarity, constant, changing], Terms(found), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void The_terms_are_those_of_the_published_sums_over_all_words(int units)
    {
        var random = new Random(units);
        int[] shared = [.. Enumerable.Range(0, 4 * 90).Select(_ => random.Next(2))];
        var raster = Raster.CreateCounts(4, 90, units, (bin, repeat, unit) =>
            (shared[bin * 90 + repeat] * (unit + bin % 2) + random.Next(1 + bin)) % 3
        );
        int[][] words =
        [
            .. Enumerable
                .Range(0, (int)Math.Pow(3, units))
                .Select(word => Enumerable.Range(0, units).Select(unit => word / (int)Math.Pow(3, unit) % 3).ToArray()),
        ];
        int[] bins = [0, 1, 2, 3],
            all = [.. Enumerable.Range(0, units)];
        double Given(int bin, int[] word, params int[] of) =>
            Enumerable.Range(0, 90).Count(repeat => of.All(unit => raster.Spikes(bin, repeat, unit) == word[unit]))
            / 90.0;
        double Apart(int bin, int[] word) => all.Aggregate(1.0, (product, unit) => product * Given(bin, word, unit));
        double Real(int[] word) => bins.Average(bin => Given(bin, word, all));
        double Independent(int[] word) => bins.Average(bin => Apart(bin, word));
        double Alone(int[] word, int unit) => bins.Average(bin => Given(bin, word, unit));
        static double Term(double weight, double ratio) => weight == 0 ? 0 : weight * Math.Log2(ratio);
        double OverBinsAndWords(Func<int, int[], double> ratio) =>
            words.Sum(word => bins.Average(bin => Term(Given(bin, word, all), ratio(bin, word))));

        var found = Breakdown.Of(new(raster), plugIn: true, Workers.Default);

        double[] expected =
        [
            all.Sum(unit => OverBinsAndWords((bin, word) => Given(bin, word, unit) / Alone(word, unit))),
            words.Sum(word =>
                Term(
                    Independent(word),
                    all.Aggregate(1.0, (product, unit) => product * Alone(word, unit)) / Independent(word)
                )
            ),
            words.Sum(word => Term(Real(word) - Independent(word), 1 / Independent(word))),
            OverBinsAndWords(
                (bin, word) => Given(bin, word, all) / Real(word) / (Apart(bin, word) / Independent(word))
            ),
        ];
        Assert.Equal(expected, Terms(found), (a, b) => Math.Abs(a - b) < 1e-10);
        Assert.Equal(OverBinsAndWords((bin, word) => Given(bin, word, all) / Real(word)), found.Information, 1e-10);
        Assert.All(expected, term => Assert.True(Math.Abs(term) > 1e-4));
    }

    [Fact]
    public void The_corrections_take_the_bias_out_of_units_that_carry_nothing()
    {
        var random = new Random(1);
        var responses = new Responses(Raster.CreateCounts(300, 40, 2, (_, _, _) => random.Next(9)));

        var (raw, corrected) = (
            Breakdown.Of(responses, true, Workers.Default),
            Breakdown.Of(responses, false, Workers.Default)
        );

        Assert.True(raw.Information > 1);
        Assert.Equal((0, 6), (raw.Levels, corrected.Levels));
        Assert.All(Terms(corrected), term => Assert.Equal(0, term, 0.05));
    }

    private static double[] Terms(Breakdown of) =>
        [of.Linear, of.SignalSimilarity, of.IndependentCorrelation, of.DependentCorrelation];
}
