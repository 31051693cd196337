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
    /// <param name="chosen">The allowance whose scores are used.</param>
    /// <param name="shuffled">A shuffle, with the same templates.</param>
    /// <param name="again">Another.</param>
    /// <param name="shuffles">How many shuffles the estimate averages.</param>
    /// <param name="logOdds">Of the templates.</param>
    public static double Variance(
        Fold real,
        Allowance chosen,
        Fold shuffled,
        Fold again,
        int shuffles,
        FloatRows logOdds
    )
    {
        var ofShuffle = BeyondCounts(shuffled, Allowance.None, logOdds);
        var ofReal = BeyondCounts(real, chosen, logOdds);
        if (real.Trials.Bins < FewestBins)
        {
            return ofReal + ofShuffle / shuffles;
        }

        // Two shuffles show exactly what the counts leave open. Real responses add their excess to that.
        static double[] Means(Fold fold) => fold.Trials.BinMeans(fold.Scores[Allowance.None]);
        var exact = Means(shuffled).Zip(Means(again), (a, b) => (a - b) * (a - b) / 2).Average() / real.Trials.Bins;
        return exact * (1 + 1.0 / shuffles) + Math.Max(0, ofReal - ofShuffle);
    }

    // A sum over a trial's spikes has the same total in real and shuffled responses, so it can be taken off both.
    private static double BeyondCounts(Fold fold, Allowance allowance, FloatRows logOdds)
    {
        var (trials, scores) = (fold.Trials, fold.Scores[allowance]);
        var sums = new float[trials.Count];
        double covariance = 0,
            variance = 1e-12;
        for (var bin = 0; bin < trials.Bins; bin++)
        {
            var (first, end, total) = (trials.Index(bin, 0), trials.Index(bin + 1, 0), 0.0);
            for (var trial = first; trial < end; trial++)
            {
                foreach (var unit in trials[trial])
                {
                    sums[trial] += logOdds[unit][bin];
                }

                total += sums[trial];
            }

            for (var trial = first; trial < end; trial++)
            {
                var excess = sums[trial] - total / (end - first);
                (covariance, variance) = (covariance + excess * scores[trial], variance + excess * excess);
            }
        }

        return fold.Variance((trial, _) => scores[trial] - covariance / variance * sums[trial]);
    }
}
