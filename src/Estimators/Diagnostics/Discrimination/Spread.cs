using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// Each stimulus's mean response and the noise about it, pooled over stimuli. Units without noise are left out, and
/// the others are measured in their standard deviations.
/// </summary>
internal sealed class Spread
{
    private readonly double[] deviations;

    /// <param name="stimuli">[stimulus][trial][unit]. There are more trials than stimuli, and each has one.</param>
    public Spread(IReadOnlyList<double[][]> stimuli)
    {
        var units = stimuli[0][0].Length;
        double[][] means =
        [
            .. stimuli.Select(trials =>
                Enumerable.Range(0, units).Select(unit => trials.Average(trial => trial[unit])).ToArray()
            ),
        ];
        double[] ResidualsOf(int unit) =>
            [.. stimuli.SelectMany((trials, s) => trials.Select(trial => trial[unit] - means[s][unit]))];
        double[][] all = [.. Enumerable.Range(0, units).Select(ResidualsOf)];

        // A smaller sum of squares is rounding.
        const double Least = 1e-12;
        Freedom = all[0].Length - stimuli.Count;
        Varying = [.. Enumerable.Range(0, units).Where(unit => DoubleRows.Dot(all[unit], all[unit]) > Least)];
        double[] lengths = [.. Varying.Select(unit => Math.Sqrt(DoubleRows.Dot(all[unit], all[unit])))];
        deviations = Array.ConvertAll(lengths, length => length / Math.Sqrt(Freedom));
        Residuals = [.. Varying.Select((unit, i) => Array.ConvertAll(all[unit], value => value / lengths[i]))];
        Means = Array.ConvertAll(means, Scaled);
    }

    /// <summary>The units that have noise. Other members run over these.</summary>
    public int[] Varying { get; }

    /// <summary>The trials less the stimuli.</summary>
    public int Freedom { get; }

    /// <summary>[stimulus][unit]</summary>
    public double[][] Means { get; }

    /// <summary>[unit][trial], each of length one, so that their products are the noise correlations.</summary>
    public double[][] Residuals { get; }

    public double[] Scaled(double[] trial) => [.. Varying.Select((unit, i) => trial[unit] / deviations[i])];
}
