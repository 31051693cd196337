using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;

namespace NoiseSynergy.Tests.Support;

internal static class Rasters
{
    /// <summary>
    /// Rates that vary by bin and unit, and a gain shared by all units that makes noise correlations.
    /// </summary>
    public static Raster Random(int bins, int repeats, int units, int seed, double rate = 0.2, double sharedNoise = 0.5)
    {
        var random = new Random(seed);
        double[] drives =
        [
            .. Enumerable.Range(0, bins * units).Select(_ => rate * 3 * Math.Pow(random.NextDouble(), 2)),
        ];
        double[] gains =
        [
            .. Enumerable.Range(0, bins * repeats).Select(_ => 1 + sharedNoise * (2 * random.NextDouble() - 1)),
        ];
        return Raster.Create(bins, repeats, units, (bin, repeat, unit) =>
            random.NextDouble() < drives[bin * units + unit] * gains[bin * repeats + repeat]
        );
    }

    /// <summary>Each string is a bin, with a word of 0s and 1s for each repeat.</summary>
    public static Raster FromWords(params string[] bins)
    {
        string[][] words = [.. bins.Select(bin => bin.Split(' '))];
        return Raster.Create(bins.Length, words[0].Length, words[0][0].Length, (bin, repeat, unit) =>
            words[bin][repeat][unit] == '1'
        );
    }

    /// <summary>The mutual information between bin and response word, in bits, by counting words.</summary>
    public static double CountedInformation(Raster raster)
    {
        static double Entropy(IEnumerable<string> words) =>
            -words
                .CountBy(word => word)
                .Select(count => (double)count.Value / words.Count())
                .Sum(p => p * Math.Log2(p));
        string[][] bins =
        [
            .. Enumerable
                .Range(0, raster.Bins)
                .Select(bin =>
                    Enumerable
                        .Range(0, raster.Repeats)
                        .Select(repeat =>
                            string.Concat(
                                Enumerable.Range(0, raster.Units).Select(unit => raster[bin, repeat, unit] ? '1' : '0')
                            )
                        )
                        .ToArray()
                ),
        ];
        return Entropy([.. bins.SelectMany(words => words)]) - bins.Average(Entropy);
    }
}
