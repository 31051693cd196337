using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Each unit by itself.</summary>
internal static class SingleUnits
{
    /// <summary>
    /// Each unit's mean response, and the information it carries alone, in bits per bin.
    /// </summary>
    public static (double Firing, double Information)[] Of(Responses responses, Workers workers)
    {
        if (responses.HasCounts)
        {
            double Mean(int unit) =>
                responses.Rasters.Sum(raster =>
                    Enumerable.Range(0, raster.Bins).Sum(bin => raster.Sums(bin, unit).Sum) / raster.Repeats
                ) / responses.Bins;
            return
            [
                .. Enumerable
                    .Range(0, responses.Units)
                    .Select(unit =>
                        (Mean(unit), CountInformation.OfUnit(responses, unit, workers) * PointEstimate.BitsPerNat)
                    ),
            ];
        }

        var (firing, noise) = (new double[responses.Units], new double[responses.Units]);
        foreach (var raster in responses.Rasters)
        {
            var table = CountTable.LowBias(raster.Repeats);
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                for (var unit = 0; unit < raster.Units; unit++)
                {
                    var count = raster.Count(bin, unit);
                    firing[unit] += (double)count / raster.Repeats;
                    noise[unit] += table.Single(count);
                }
            }
        }

        (double, double) Summary(int unit)
        {
            var mean = firing[unit] / responses.Bins;
            var information = CountTable.Binary(mean) - noise[unit] / responses.Bins;
            return (mean, information * PointEstimate.BitsPerNat);
        }

        return [.. Enumerable.Range(0, responses.Units).Select(Summary)];
    }
}
