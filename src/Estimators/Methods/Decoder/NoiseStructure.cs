using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Where a decoder should look for noise correlation: in clearly coupled pairs, and along shared directions.
/// </summary>
internal sealed class NoiseStructure
{
    public const int SharedDirections = 4;

    // About a cell's neighbours in a mosaic. Correlation that is spread wider shows in the shared directions.
    private const int MostPartners = 12;

    // Chance reaches this in one pair of 2,000.
    private const double ClearSigmas = 3.5;

    // Keeps the few spikes of a nearly silent unit from dominating.
    private const double AddedDeviation = 0.05;

    public NoiseStructure(Moments moments, long samples)
    {
        var covariance = moments.Total();
        covariance.Add(moments.IndependentUnbiased(), -1);
        var units = covariance.Size;
        double[] deviations = [.. Enumerable.Range(0, units).Select(i => Math.Sqrt(Math.Max(covariance[i, i], 1e-9)))];
        Means = Array.ConvertAll(moments.Means, mean => (float)mean);
        Scales = Array.ConvertAll(deviations, deviation => (float)(1 / (deviation + AddedDeviation)));

        // Two units that the stimulus drives together have more occasion to fire together by chance.
        var together = moments.Independent();
        var correlations = new FloatRows(units, units);
        Partners = new int[units][];
        for (var i = 0; i < units; i++)
        {
            List<(int Unit, double Sigmas)> clear = [];
            for (var j = 0; j < units; j++)
            {
                correlations[i][j] = (float)covariance[i, j] * Scales[i] * Scales[j];
                var chance = Math.Min(together[i, j] + 2.0 / samples, deviations[i] * deviations[j]);
                var sigmas = Math.Abs(covariance[i, j]) * Math.Sqrt(samples / chance);
                if (j != i && sigmas > ClearSigmas)
                {
                    clear.Add((j, sigmas));
                }
            }

            Partners[i] =
            [
                .. clear.OrderByDescending(pair => pair.Sigmas).Take(MostPartners).Select(pair => pair.Unit),
            ];
        }

        for (var i = 0; i < units; i++)
        {
            correlations[i][i] = 1;
        }

        Directions = correlations.LeadingDirections(SharedDirections).Directions;
    }

    /// <summary>Each unit's firing probability over all bins.</summary>
    public float[] Means { get; }

    /// <summary>What brings each unit's noise to a variance of about one.</summary>
    public float[] Scales { get; }

    /// <summary>For each unit, those whose noise is most clearly correlated with its own.</summary>
    public int[][] Partners { get; }

    /// <summary>[direction][unit], for scaled responses.</summary>
    public FloatRows Directions { get; }
}
