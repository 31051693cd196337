using MathNet.Numerics;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Each unit prefers one direction. With jitter, in radians, all see the same wrong direction, and no number of units
/// can average that error away.
/// </summary>
internal static class AngleTuning
{
    public static ResponseModel Continuous(Random random, int units, double jitter) =>
        Model(Directions(random, 600), Directions(random, units), jitter);

    public static ResponseModel EightDirections(Random random, int units, double jitter) =>
        Model([.. Enumerable.Range(0, 8).Select(i => i * Math.Tau / 8)], Directions(random, units), jitter);

    private static double[] Directions(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => Math.Tau * random.NextDouble())];

    private static ResponseModel Model(double[] shown, double[] preferred, double jitter)
    {
        var (errors, weights) = Gaussian.States(11, jitter);
        double Firing(int state, int bin, int unit) =>
            SpecialFunctions.Logistic(3.9 * Math.Exp(Math.Cos(shown[bin] + errors[state] - preferred[unit]) - 1) - 4.5);
        return new(shown.Length, Circuit.OfUnits(weights, shown.Length, preferred.Length, Firing));
    }
}
