using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The sampling variance of real less shuffled scores. It is far below the sum of theirs, since both have the same
/// counts.
/// </summary>
internal static class SynergyNoise
{
    // With fewer bins, their scatter says too little about a variance.
    private const int FewestBins = 30;

    /// <param name="real">The real responses.</param>
    /// <param name="shuffled">A shuffle, with the same templates.</param>
    /// <param name="shuffles">[shuffle][bin]: the mean scores of several, with those templates too.</param>
    /// <param name="left">The share of one shuffle's variance that is left in the estimate.</param>
    /// <param name="templates">Of both folds.</param>
    public static double Variance(
        FoldScores real,
        FoldScores shuffled,
        double[][] shuffles,
        double left,
        Templates templates
    )
    {
        var ofShuffle = BeyondCounts(shuffled, shuffled.Independent, templates.LogOdds);
        var ofReal = BeyondCounts(real, real.Pooled, templates.LogOdds);
        if (real.Trials.Bins < FewestBins)
        {
            return ofReal + left * ofShuffle;
        }

        // Shuffles show exactly what the counts leave open. Real responses add their excess to that.
        var exact =
            Enumerable.Range(0, real.Trials.Bins).Average(bin => shuffles.Select(means => means[bin]).Variance())
            / real.Trials.Bins;
        return exact * (1 + left) + Math.Max(0, ofReal - ofShuffle);
    }

    // A sum over a trial's spikes has the same total in real and shuffled responses, so it can be taken off both.
    private static double BeyondCounts(FoldScores fold, float[] scores, FloatRows logOdds)
    {
        var trials = fold.Trials;
        var sums = new float[trials.Count];
        for (var bin = 0; bin < trials.Bins; bin++)
        {
            for (var trial = trials.Index(bin, 0); trial < trials.Index(bin + 1, 0); trial++)
            {
                var fired = trials[trial];
                for (var i = 0; i < fired.Length; i++)
                {
                    sums[trial] += fired.Sizes[i] * logOdds[fired.Units[i]][bin];
                }
            }
        }

        var slope = trials.Slope(scores, sums);
        return fold.Variance(trial => scores[trial] - slope * sums[trial]);
    }
}
