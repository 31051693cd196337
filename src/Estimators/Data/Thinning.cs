using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>Lowers firing rates by dropping spikes at random.</summary>
internal static class Thinning
{
    /// <summary>Each unit's mean response, with every stimulus value counting equally.</summary>
    public static double[] MeanResponses(this Responses responses)
    {
        var (means, bins) = (new double[responses.Units], (double)responses.Bins);
        foreach (var raster in responses.Rasters)
        {
            raster.ForEachFiring((_, _, unit, spikes) => means[unit] += spikes / bins / raster.Repeats);
        }

        return means;
    }

    /// <summary>Keeps each spike with its unit's probability. The same responses always lose the same spikes.</summary>
    public static Responses Thinned(this Responses responses, double[] kept, Workers workers) =>
        responses.Select(raster =>
        {
            var thinned = new Raster(raster.Bins, raster.Repeats, raster.Units, raster.HasCounts);
            var random = workers.Random(raster.Bins, raster.Repeats);
            raster.ForEachFiring(
                (bin, repeat, unit, spikes) =>
                {
                    for (var spike = 0; spike < spikes; spike++)
                    {
                        thinned.Add(bin, repeat, unit, random.NextDouble() < kept[unit] ? 1 : 0);
                    }
                }
            );
            return thinned;
        });
}
