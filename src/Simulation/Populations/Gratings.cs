using MathNet.Numerics.Distributions;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Poisson counts under twelve directions. Either all units see the same wrong direction, with a jitter in radians, or
/// they share a log-normal gain.
/// </summary>
internal static class Gratings
{
    private const int Directions = 12;
    private const int Units = 40;

    // Counts go up to 31, and higher ones have a probability below one in a million.
    private const int Digits = 5;

    public static ResponseModel Draw(Random random, double jitter = 0, double gain = 0)
    {
        var (noise, weights) = Gaussian.States(11, Math.Max(jitter, gain));
        Block Unit(int _)
        {
            var (preferred, depth) = (Math.Tau * random.NextDouble(), ContinuousUniform.Sample(random, 0.2, 1.5));
            return new(Digits, weights.Length, Directions, (state, shown) =>
            {
                var seen = Math.Tau * shown / Directions + (jitter > 0 ? noise[state] : 0);
                var mean =
                    (2 + 2.5 * depth * Math.Exp(Math.Cos(seen - preferred) - 1))
                    * Math.Exp(gain > 0 ? noise[state] : 0);
                return Counts(mean, Digits);
            });
        }

        return new(Directions, new Circuit(weights, [.. Enumerable.Range(0, Units).Select(Unit)])) { HasCounts = true };
    }

    /// <summary>
    /// The probabilities of the Poisson counts that have this many binary digits, scaled to sum to one.
    /// </summary>
    public static double[] Counts(double mean, int digits)
    {
        double[] chances = [.. Enumerable.Range(0, 1 << digits).Select(count => Poisson.PMF(mean, count))];
        var total = chances.Sum();
        return Array.ConvertAll(chances, chance => chance / total);
    }
}
