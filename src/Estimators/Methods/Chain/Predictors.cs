using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>A weighted count of the earlier units that fired, with unit variance.</summary>
/// <param name="Common">The weight of every earlier unit.</param>
/// <param name="Extra">What some of them weigh on top of that.</param>
/// <param name="Parameters">How many weights were fitted.</param>
/// <param name="Resolution">The count is cut into the levels ⌊resolution × √count⌋.</param>
internal sealed record WeightedCount(float Common, (int Unit, float Weight)[] Extra, int Parameters, float Resolution);

/// <summary>One unit in the chain, and the earlier ones that its firing is predicted from.</summary>
/// <param name="Unit">The unit.</param>
/// <param name="Parents">The units that get a coefficient of their own.</param>
/// <param name="Crossed">The units whose every combination gets its own cell in the histogram.</param>
/// <param name="WeightedCount">Stands for all earlier units in the histogram. Null if they are all crossed.</param>
internal sealed record Predictors(int Unit, int[] Parents, int[] Crossed, WeightedCount? WeightedCount)
{
    // The regression's cost grows with the square of the parents. Two places are kept for total correlation.
    public const int MostParents = 8;
    private const int MostCoupled = 6;

    // Every pair is tried, so a coupling must be this many standard errors to be more than chance.
    private const double CoupledSigmas = 4;

    // Each crossed unit doubles the histogram, which is only as fine as the unit's spikes can fill. Crossing all
    // earlier units is exact, and worth thinly filled cells. Beside a weighted count, each cell has all its levels.
    private const int MostCrossed = 7;
    private const int SpikesPerExactCell = 4;
    private const int MostCrossedBesideCount = 3;
    private const double SpikesPerCellBesideCount = 250;

    // The weighted count's levels likewise: the resolution is √(spikes / 16), within these limits.
    private const double RootSpikesPerLevel = 4;
    private const double CoarsestResolution = 1.5;
    private const double FinestResolution = 8;

    // Related units only share a weight, so a lower bar will do. Each costs a pass over the samples.
    private const double RelatedSigmas = 3;
    private const int MostRelated = 96;
    private const int SmallestGroup = 4;

    // Groups can be collinear, as when the parents are all the earlier units there are.
    private const double RelativeRidge = 1e-6;
    private const double AbsoluteRidge = 1e-12;

    // A prediction with less variance is rounding, and cannot be standardised.
    private const double LeastVariance = 1e-20;

    /// <summary>Chooses what predicts a unit. The population is all the earlier ones.</summary>
    public static Predictors Choose(
        int unit,
        int[] earlier,
        PopulationCount population,
        Correlations correlations,
        Responses responses
    )
    {
        var parents = ChooseParents(unit, earlier, correlations, responses.Samples);
        var spikes = responses.Samples * correlations.Covariance(unit, unit);
        if (earlier.Length <= MostCrossed && (earlier.Length <= 1 || SpikesPerExactCell << earlier.Length <= spikes))
        {
            return new(unit, parents, earlier, null);
        }

        var others = Array.FindAll(earlier, j => !parents.AsSpan().Contains(j));
        var related = Related(unit, others, correlations, responses.Bins);
        int[][] groups = [.. parents.Select(parent => new[] { parent }), .. related, earlier];
        var weights = Weights(unit, groups, population, correlations);
        var extra = groups[..^1].SelectMany((group, g) => group.Select(member => (member, (float)weights[g])));
        var parameters = groups.Length - (earlier.Length == parents.Length ? 1 : 0);
        var resolution = Math.Clamp(Math.Sqrt(spikes) / RootSpikesPerLevel, CoarsestResolution, FinestResolution);
        var weighted = new WeightedCount((float)weights[^1], [.. extra], parameters, (float)resolution);
        var mostCrossed = Math.Min(MostCrossedBesideCount, parents.Length);
        var crossed = (int)Math.Clamp(Math.Log2(spikes / SpikesPerCellBesideCount), 0, mostCrossed);
        return new(unit, parents, parents[..crossed], weighted);
    }

    // Noise can cancel stimulus correlation, so clearly coupled units come first whatever their total correlation.
    private static int[] ChooseParents(int unit, int[] earlier, Correlations correlations, long samples)
    {
        var beyondChance = CoupledSigmas / Math.Sqrt(samples);
        var coupled = Strongest(earlier, j => correlations.Noise(unit, j), beyondChance, MostCoupled);
        var correlated = Strongest(earlier, j => correlations.Total[unit, j], above: -1, MostParents);
        return [.. coupled.Union(correlated).Take(MostParents)];
    }

    // Units that the stimulus clearly drives with or against this one, in groups of 4, 8, 16... by strength.
    private static IEnumerable<int[]> Related(int unit, int[] candidates, Correlations correlations, int bins)
    {
        var rho = correlations.Independent;
        const double Bar = RelatedSigmas * RelatedSigmas;
        bool IsClear(int j) => rho[unit, j] * rho[unit, j] * bins > Bar * rho[unit, unit] * rho[j, j];
        static int GroupOf(int rank) => int.Log2(rank / SmallestGroup + 1);
        return Strongest([.. candidates.Where(IsClear)], j => rho[unit, j], 0, MostRelated)
            .GroupBy(j => rho[unit, j] > 0)
            .SelectMany(side => side.Index().GroupBy(ranked => GroupOf(ranked.Index), ranked => ranked.Item))
            .Select(group => group.ToArray());
    }

    // Least squares on each group's count, from the covariances alone. The last group holds all earlier units.
    private static double[] Weights(int unit, int[][] groups, PopulationCount population, Correlations correlations)
    {
        var n = groups.Length;
        var matrix = new double[n * n];
        for (var a = 0; a < n; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                matrix[a * n + b] = matrix[b * n + a] =
                    b == n - 1 ? population.Variance
                    : a == n - 1 ? population.Covariance(groups[b])
                    : correlations.Covariance(groups[a], groups[b]);
            }

            matrix[a * n + a] = matrix[a * n + a] * (1 + RelativeRidge) + AbsoluteRidge;
        }

        double[] target = [.. groups.Select(group => correlations.Covariance([unit], group))];
        var weights = SmallSystem.Solve(matrix, target);
        var variance = weights.Zip(target, (weight, covariance) => weight * covariance).Sum();
        return [.. weights.Select(weight => variance > LeastVariance ? weight / Math.Sqrt(variance) : 0)];
    }

    private static IEnumerable<int> Strongest(int[] units, Func<int, double> strength, double above, int most) =>
        units.Where(j => Math.Abs(strength(j)) > above).OrderByDescending(j => Math.Abs(strength(j))).Take(most);
}
