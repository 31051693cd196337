using System.Numerics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Direct;

/// <summary>
/// Entropies from histograms of whole response words. It assumes nothing, and so needs many repeats for each word.
/// </summary>
internal static class DirectEstimator
{
    /// <summary>Each unit doubles the words, and 4,096 are already more than an experiment can sample.</summary>
    public const int MostUnits = 12;

    public static PointEstimate PlugIn(Responses responses)
    {
        var information = Information(responses, lowBias: false);
        return new(information, information - IndependentInformation(responses));
    }

    /// <summary>As the chain is corrected: low-bias logarithms, and the synergy of shuffled data taken off.</summary>
    public static PointEstimate Corrected(Responses responses, int shuffles, Workers workers)
    {
        var shuffled = workers.Map(shuffles, number => Entropies(responses.Shuffled(number, workers), lowBias: true));
        var synergy =
            Information(responses, lowBias: true) - shuffled.Average(shuffle => shuffle.Total - shuffle.Noise);
        return new(shuffled.Average(shuffle => shuffle.Total) - IndependentNoise.Entropy(responses) + synergy, synergy);
    }

    public static double Information(Responses responses, bool lowBias)
    {
        var (total, noise) = Entropies(responses, lowBias);
        return total - noise;
    }

    public static (double Total, double Noise) Entropies(Responses responses, bool lowBias)
    {
        var total = new Histogram(1 << responses.Units);
        var (counts, noise) = (new int[total.Cells], 0.0);
        foreach (var raster in responses.Rasters)
        {
            var words = new int[raster.Repeats];
            var weight = 1.0 / responses.Bins / raster.Repeats;
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                ReadWords(raster, bin, words);
                foreach (var word in words)
                {
                    counts[word]++;
                }

                // Each word is dealt with where it first occurs, which also clears the counts for the next bin.
                foreach (var word in words)
                {
                    noise -= Histogram.PLogP((double)counts[word] / raster.Repeats, counts[word], lowBias);
                    total.Add(word, counts[word], weight);
                    counts[word] = 0;
                }
            }
        }

        return (total.Entropy(lowBias), noise / responses.Bins);
    }

    private static void ReadWords(Raster raster, int bin, int[] words)
    {
        Array.Clear(words);
        for (var unit = 0; unit < raster.Units; unit++)
        {
            var row = raster.Row(bin, unit);
            for (var w = 0; w < row.Length; w++)
            {
                for (var bits = row[w]; bits != 0; bits &= bits - 1)
                {
                    words[64 * w + BitOperations.TrailingZeroCount(bits)] |= 1 << unit;
                }
            }
        }
    }

    // I_CI: in each bin, a word's probability is the product of its units'.
    private static double IndependentInformation(Responses responses)
    {
        var (mixture, words, noise) = (new double[1 << responses.Units], new double[1 << responses.Units], 0.0);
        foreach (var raster in responses.Rasters)
        {
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                words[0] = 1.0 / responses.Bins;
                for (var unit = 0; unit < raster.Units; unit++)
                {
                    var p = (double)raster.Count(bin, unit) / raster.Repeats;
                    noise += CountTable.Binary(p) / responses.Bins;
                    for (var rest = 0; rest < 1 << unit; rest++)
                    {
                        (words[rest | 1 << unit], words[rest]) = (words[rest] * p, words[rest] * (1 - p));
                    }
                }

                for (var word = 0; word < words.Length; word++)
                {
                    mixture[word] += words[word];
                }
            }
        }

        return -mixture.Where(p => p > 0).Sum(p => p * Math.Log(p)) - noise;
    }
}
