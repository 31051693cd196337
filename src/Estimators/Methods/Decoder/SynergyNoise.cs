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
    /// <param name="again">Another.</param>
    /// <param name="shuffles">How many shuffles the estimate averages.</param>
    /// <param name="templates">Of both folds.</param>
    /// <param name="workers">Where to score the other shuffle.</param>
    public static double Variance(
        FoldScores real,
        FoldScores shuffled,
        Trials again,
        int shuffles,
        Templates templates,
        Workers workers
    )
    {
        var ofShuffle = BeyondCounts(shuffled, shuffled.Independent, templates.LogOdds);
        var ofReal = BeyondCounts(real, real.Pooled, templates.LogOdds);
        if (real.Trials.Bins < FewestBins)
        {
            return ofReal + ofShuffle / shuffles;
        }

        // Two shuffles show exactly what the counts leave open. Real responses add their excess to that.
        var means = again.BinMeans(PooledDecoder.ScoresOfIndependent(templates, again, workers));
        var exact =
            means.Zip(shuffled.Trials.BinMeans(shuffled.Independent), (a, b) => (a - b) * (a - b) / 2).Average()
            / real.Trials.Bins;
        return exact * (1 + 1.0 / shuffles) + Math.Max(0, ofReal - ofShuffle);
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
