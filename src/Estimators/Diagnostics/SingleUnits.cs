using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Each unit by itself.</summary>
internal static class SingleUnits
{
    /// <summary>
    /// The share of bins in which each unit fires, and the information it carries alone, in bits per bin.
    /// </summary>
    public static (double Firing, double Information)[] Of(Responses responses)
    {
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

        return
        [
            .. firing.Select(
                (sum, unit) =>
                    (
                        sum / responses.Bins,
                        (CountTable.Binary(sum / responses.Bins) - noise[unit] / responses.Bins)
                            * PointEstimate.BitsPerNat
                    )
            ),
        ];
    }
}
