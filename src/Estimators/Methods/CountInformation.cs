using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators;

/// <summary>What one unit's counts say about the stimulus, from their histograms.</summary>
internal static class CountInformation
{
    /// <summary>In nats, less what the same counts give when they are dealt out among the bins at random.</summary>
    public static double OfUnit(Responses responses, int unit, Workers workers)
    {
        int[] repeats = [.. responses.Rasters.SelectMany(raster => Enumerable.Repeat(raster.Repeats, raster.Bins))];
        ushort[] counts =
        [
            .. responses.Rasters.SelectMany(raster =>
                Enumerable.Range(0, raster.Bins).SelectMany(bin => raster.Counts(bin, unit).ToArray())
            ),
        ];
        var dealt = Array.ConvertAll(workers.Random(unit).Permutation(counts.Length), at => counts[at]);
        return Of(counts, repeats) - Of(dealt, repeats);
    }

    private static double Of(ushort[] counts, int[] repeatsOfBins)
    {
        var total = new Histogram(counts.Max() + 1);
        var (tally, noise, first) = (new int[total.Cells], 0.0, 0);
        foreach (var repeats in repeatsOfBins)
        {
            var own = counts.AsSpan(first, repeats);
            foreach (var count in own)
            {
                tally[count]++;
            }

            // Each value is dealt with where it first occurs, which also clears the tally for the next bin.
            foreach (var count in own)
            {
                noise -= Histogram.PLogP((double)tally[count] / repeats, tally[count], lowBias: true);
                total.Add(count, tally[count], 1.0 / repeatsOfBins.Length / repeats);
                tally[count] = 0;
            }

            first += repeats;
        }

        return total.Entropy(lowBias: true) - noise / repeatsOfBins.Length;
    }
}
