using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Whether units' firing rises or falls along the trials of each stimulus, each unit in its own way.</summary>
internal static class SteadyDrift
{
    private const int Permutations = 500;

    /// <summary>
    /// If the units' squared slopes add up to more than in every one of many random orders of the trials.
    /// </summary>
    /// <param name="stimuli">[stimulus][trial][unit], in the order of time. Each has two trials or more.</param>
    /// <param name="workers">For the random orders.</param>
    public static bool Shows(IReadOnlyList<double[][]> stimuli, Workers workers)
    {
        double[][][] residuals = [.. stimuli.Select(trials => new Spread([trials]).Residuals)];
        double Slopes(Func<int, int[]> order) =>
            residuals
                .Zip(stimuli, (units, trials) =>
                {
                    var along = Array.ConvertAll(order(trials.Length), place => place - (trials.Length - 1) / 2.0);
                    return units.Sum(unit => Math.Pow(DoubleRows.Dot(unit, along), 2)) / trials.Length;
                })
                .Sum();

        var (real, random) = (Slopes(count => [.. Enumerable.Range(0, count)]), workers.Random(stimuli.Count));
        return Enumerable.Range(0, Permutations).All(_ => Slopes(count => random.Permutation(count)) < real);
    }
}
