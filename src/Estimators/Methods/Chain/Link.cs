using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>A weighted count of the earlier units that fired, with unit variance.</summary>
/// <param name="Crowd">The weight of every earlier unit.</param>
/// <param name="Extra">What some of them weigh on top of that.</param>
/// <param name="Parameters">How many weights were fitted.</param>
/// <param name="Resolution">The score is cut into the levels ⌊resolution × √score⌋.</param>
internal sealed record Score(float Crowd, (int Unit, float Weight)[] Extra, int Parameters, float Resolution);

/// <summary>One unit in the chain, and the earlier ones that its firing is predicted from.</summary>
/// <param name="Unit">The unit.</param>
/// <param name="Parents">The units that get a coefficient of their own.</param>
/// <param name="Crossed">The units whose every combination gets its own cell in the histogram.</param>
/// <param name="Score">Stands for all earlier units in the histogram. Null if they are all crossed.</param>
internal sealed record Link(int Unit, int[] Parents, int[] Crossed, Score? Score)
{
    public const int MostParents = 8;
    public const int MostCrossed = 7;

    private const int MostCoupled = 6;
    private const int MostRelated = 96;

    /// <summary>Chooses what predicts a unit. The crowd is all the earlier ones.</summary>
    public static Link Choose(int unit, int[] earlier, Crowd crowd, Correlations correlations, Responses responses)
    {
        // Noise can cancel stimulus correlation, so clearly coupled units come first whatever their total correlation.
        var coupled = Strongest(
            earlier,
            j => correlations.Noise(unit, j),
            4 / Math.Sqrt(responses.Samples),
            MostCoupled
        );
        int[] parents =
        [
            .. coupled.Union(Strongest(earlier, j => correlations.Total[unit, j], -1, MostParents)).Take(MostParents),
        ];

        // The histogram is only as fine as the unit's spikes can fill.
        var spikes = responses.Samples * correlations.Covariance(unit, unit);
        if (earlier.Length <= MostCrossed && (earlier.Length <= 1 || 4 << earlier.Length <= spikes))
        {
            return new(unit, parents, earlier, null);
        }

        var crossed = (int)Math.Clamp(Math.Log2(spikes / 250), 0, Math.Min(3, parents.Length));
        int[][] groups =
        [
            .. parents.Select(parent => new[] { parent }),
            .. Related(unit, Array.FindAll(earlier, j => !parents.AsSpan().Contains(j)), correlations, responses.Bins),
            earlier,
        ];
        var weights = Weights(unit, groups, crowd, correlations);
        (int, float)[] extra =
        [
            .. groups[..^1].SelectMany((group, g) => group.Select(member => (member, (float)weights[g]))),
        ];
        var parameters = groups.Length - (earlier.Length == parents.Length ? 1 : 0);
        return new(
            unit,
            parents,
            parents[..crossed],
            new((float)weights[^1], extra, parameters, (float)Math.Clamp(Math.Sqrt(spikes) / 4, 1.5, 8))
        );
    }

    // Units that the stimulus clearly drives with or against this one, in groups of 4, 8, 16... by strength.
    private static IEnumerable<int[]> Related(int unit, int[] candidates, Correlations correlations, int bins)
    {
        var rho = correlations.Independent;
        int[] clear = [.. candidates.Where(j => rho[unit, j] * rho[unit, j] * bins > 9 * rho[unit, unit] * rho[j, j])];
        return Strongest(clear, j => rho[unit, j], 0, MostRelated)
            .GroupBy(j => rho[unit, j] > 0)
            .SelectMany(side => side.Index().GroupBy(ranked => int.Log2(ranked.Index / 4 + 1), ranked => ranked.Item))
            .Select(group => group.ToArray());
    }

    // Least squares on each group's count, from the covariances alone. The last group holds all earlier units.
    private static double[] Weights(int unit, int[][] groups, Crowd crowd, Correlations correlations)
    {
        var n = groups.Length;
        var matrix = new double[n * n];
        for (var a = 0; a < n; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                matrix[a * n + b] = matrix[b * n + a] =
                    b == n - 1 ? crowd.Variance
                    : a == n - 1 ? crowd.Covariance(groups[b])
                    : correlations.Covariance(groups[a], groups[b]);
            }

            // Groups can be collinear, as when the parents are all the earlier units there are.
            matrix[a * n + a] = matrix[a * n + a] * (1 + 1e-6) + 1e-12;
        }

        double[] target = [.. groups.Select(group => correlations.Covariance([unit], group))];
        var weights = SmallSystem.Solve(matrix, target);
        var variance = weights.Zip(target, (weight, covariance) => weight * covariance).Sum();
        return [.. weights.Select(weight => variance > 1e-20 ? weight / Math.Sqrt(variance) : 0)];
    }

    private static IEnumerable<int> Strongest(int[] units, Func<int, double> strength, double above, int most) =>
        units.Where(j => Math.Abs(strength(j)) > above).OrderByDescending(j => Math.Abs(strength(j))).Take(most);
}
