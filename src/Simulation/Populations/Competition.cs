using MathNet.Numerics.Distributions;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Olfactory neurons in pools with feedback inhibition. Of those that an odour brings to threshold, the first to fire
/// usually silences the rest of its pool. Correlations are negative, strongest for strong odours, and not pairwise.
/// </summary>
internal static class Competition
{
    private const int Odours = 120;
    private const int Pools = 8;
    private const int PoolSize = 6;
    private const double Silencing = 0.9;

    public static ResponseModel Draw(Random random)
    {
        var concentrations = Gaussian.Draw(random, Odours, Math.Log(0.12), 0.8);
        double[] Words(int odour) => Compete([.. LogNormal.Samples(random, concentrations[odour], 1.1).Take(PoolSize)]);
        Block Pool(int _) => new(PoolSize, 1, Odours, (_, odour) => Words(odour));
        return new(Odours, new Circuit([1], [.. Enumerable.Range(0, Pools).Select(Pool)]));
    }

    /// <summary>
    /// The probability of each word, if units reach threshold after exponential waits with these rates per bin.
    /// </summary>
    public static double[] Compete(double[] rates)
    {
        double Unopposed(int word) =>
            rates
                .Select((rate, unit) => (word >> unit & 1) == 0 ? Math.Exp(-rate) : 1 - Math.Exp(-rate))
                .Aggregate((a, b) => a * b);
        double[] words = [.. Enumerable.Range(0, 1 << rates.Length).Select(word => (1 - Silencing) * Unopposed(word))];
        words[0] = Unopposed(0);
        foreach (var (unit, rate) in rates.Index())
        {
            words[1 << unit] += Silencing * (1 - words[0]) * rate / rates.Sum();
        }

        return words;
    }
}
