using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Deals trials out for cross-validation.</summary>
internal static class Folds
{
    /// <summary>
    /// [stimulus][trial]: its fold. Each stimulus's trials are spread evenly, in a fixed random order.
    /// </summary>
    public static int[][] Deal(IReadOnlyList<double[][]> stimuli, int folds, Workers workers)
    {
        var dealt = 0;
        return
        [
            .. stimuli.Select(
                (trials, s) =>
                {
                    var first = dealt;
                    dealt += trials.Length;
                    return Array.ConvertAll(workers.Random(s, folds).Permutation(trials.Length), place =>
                        (first + place) % folds
                    );
                }
            ),
        ];
    }

    /// <summary>[stimulus][trial][unit]: the trials whose fold is wanted.</summary>
    public static double[][][] Pick(IReadOnlyList<double[][]> stimuli, int[][] folds, Func<int, bool> wanted) =>
        [.. stimuli.Select((trials, s) => trials.Where((_, trial) => wanted(folds[s][trial])).ToArray())];
}
