using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>A unit whose noise is correlated with another's, by so many standard errors.</summary>
internal readonly record struct Partner(int Unit, float Sigmas, float Correlation);

/// <summary>
/// Where a decoder should look for noise correlation: in clearly coupled pairs, and along shared directions.
/// </summary>
internal sealed class NoiseStructure
{
    /// <param name="trials">The responses.</param>
    /// <param name="responses">The same, as they were given.</param>
    /// <param name="workers">Where to compute.</param>
    public NoiseStructure(Trials trials, Responses responses, Workers workers)
    {
        (Law, var samples) = (trials.Law, (long)trials.Count);
        var (means, covariance, together) = Law.IsPoisson
            ? OfCounts(trials, workers)
            : OfFiring(new(responses, workers));
        var units = covariance.Size;
        double[] deviations = [.. Enumerable.Range(0, units).Select(i => Math.Sqrt(Math.Max(covariance[i, i], 1e-9)))];
        Means = Array.ConvertAll(means, mean => (float)mean);
        Scales = Array.ConvertAll(deviations, deviation => (float)(1 / (deviation + AddedDeviation)));
        Spreads = Array.ConvertAll(deviations, deviation => Law.IsPoisson ? (float)Math.Max(1, 2 * deviation) : 1);

        // Two units that the stimulus drives together have more occasion to fire together by chance.
        var correlations = new FloatRows(units, units);
        Partners = new Partner[units][];
        for (var i = 0; i < units; i++)
        {
            List<Partner> clear = [];
            for (var j = 0; j < units; j++)
            {
                correlations[i][j] = (float)covariance[i, j] * Scales[i] * Scales[j];
                var most = Law.IsPoisson ? double.PositiveInfinity : deviations[i] * deviations[j];
                var chance = Math.Min(together[i, j] + 2.0 / samples, most);
                var sigmas = Math.Abs(covariance[i, j]) * Math.Sqrt(samples / chance);
                if (j != i && sigmas > ClearSigmas)
                {
                    clear.Add(new(j, (float)sigmas, correlations[i][j]));
                }
            }

            Partners[i] = [.. clear.OrderByDescending(pair => pair.Sigmas).Take(MostPartners)];
            correlations[i][i] = 1;
        }

        Directions = correlations.LeadingDirections(NoiseDirections, workers).Directions;
    }

    public FiringLaw Law { get; }

    /// <summary>Each unit's mean response over all bins.</summary>
    public float[] Means { get; }

    /// <summary>What brings each unit's noise to a variance of about one.</summary>
    public float[] Scales { get; }

    /// <summary>By how much a unit's responses scatter more than those of 0 or 1 can.</summary>
    public float[] Spreads { get; }

    /// <summary>For each unit, those whose noise is most clearly correlated with its own.</summary>
    public Partner[][] Partners { get; }

    /// <summary>[direction][unit], for scaled responses.</summary>
    public FloatRows Directions { get; }

    private static (double[] Means, Triangle Covariance, Triangle Together) OfFiring(Moments moments) =>
        (moments.Means, moments.NoiseCovariance(), moments.Independent());

    private static (double[] Means, Triangle Covariance, Triangle Together) OfCounts(Trials trials, Workers workers)
    {
        FloatRows residuals = new(trials.Units, trials.Count),
            rates = new(trials.Units, trials.Bins);
        for (var bin = 0; bin < trials.Bins; bin++)
        {
            var (first, repeats) = (trials.Index(bin, 0), trials.Repeats(bin));
            for (var unit = 0; unit < trials.Units; unit++)
            {
                residuals[unit].Slice(first, repeats).Fill(-(rates[unit][bin] = trials.Counts[unit][bin] / repeats));
            }

            for (var trial = first; trial < first + repeats; trial++)
            {
                var fired = trials[trial];
                for (var i = 0; i < fired.Length; i++)
                {
                    residuals[fired.Units[i]][trial] += fired.Sizes[i];
                }
            }
        }

        return (
            [.. Enumerable.Range(0, trials.Units).Select(unit => (double)rates[unit].ToArray().Sum() / trials.Bins)],
            residuals.Products(1.0 / (trials.Count - trials.Bins), workers),
            rates.Products(1.0 / trials.Bins, workers)
        );
    }
}
