using System.Collections;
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

    // Weaker synchrony is mostly chance, whose spikes say more one by one.
    private const double StrongCorrelation = 0.2;

    private readonly BitArray strong;

    /// <param name="trials">The responses.</param>
    /// <param name="moments">Theirs. They are asked for only if responses are 0 or 1.</param>
    /// <param name="workers">Where to compute.</param>
    public NoiseStructure(Trials trials, Func<Moments> moments, Workers workers)
    {
        (Law, var samples) = (trials.Law, (long)trials.Count);
        var (means, covariance, together) = Law.IsPoisson ? OfCounts(trials, workers) : OfFiring(moments());
        var units = covariance.Size;
        double[] deviations = [.. Enumerable.Range(0, units).Select(i => Math.Sqrt(Math.Max(covariance[i, i], 1e-9)))];
        Means = Array.ConvertAll(means, mean => (float)mean);
        Scales = Array.ConvertAll(deviations, deviation => (float)(1 / (deviation + AddedDeviation)));
        Spreads = Array.ConvertAll(deviations, deviation => Law.IsPoisson ? (float)Math.Max(1, 2 * deviation) : 1);

        // Two units that the stimulus drives together have more occasion to fire together by chance.
        var correlations = new FloatRows(units, units);
        (strong, Strongest) = (new(units * units), new float[units]);
        Partners = new int[units][];
        for (var i = 0; i < units; i++)
        {
            List<(int Unit, double Sigmas)> clear = [];
            for (var j = 0; j < units; j++)
            {
                correlations[i][j] = (float)covariance[i, j] * Scales[i] * Scales[j];
                strong[i * units + j] = correlations[i][j] > StrongCorrelation;
                var most = Law.IsPoisson ? double.PositiveInfinity : deviations[i] * deviations[j];
                var chance = Math.Min(together[i, j] + 2.0 / samples, most);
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
            Strongest[i] = Partners[i].Select(other => correlations[i][other]).DefaultIfEmpty().Max();
            correlations[i][i] = 1;
        }

        Directions = correlations.LeadingDirections(SharedDirections).Directions;
    }

    public FiringLaw Law { get; }

    /// <summary>Each unit's mean response over all bins.</summary>
    public float[] Means { get; }

    /// <summary>What brings each unit's noise to a variance of about one.</summary>
    public float[] Scales { get; }

    /// <summary>By how much a unit's responses scatter more than those of 0 or 1 can.</summary>
    public float[] Spreads { get; }

    /// <summary>For each unit, those whose noise is most clearly correlated with its own.</summary>
    public int[][] Partners { get; }

    /// <summary>For each unit, the highest correlation of its scaled responses with a partner's.</summary>
    public float[] Strongest { get; }

    /// <summary>[direction][unit], for scaled responses.</summary>
    public FloatRows Directions { get; }

    /// <summary>Whether two different units' noise is strongly and positively correlated.</summary>
    public bool FireTogether(int i, int j) => strong[i * Means.Length + j];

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
