using MathNet.Numerics.Statistics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The sampling variance of real less shuffled scores. It is far below the sum of theirs, since both have the same
/// counts.
/// </summary>
internal static class SynergyNoise
{
    /// <param name="real">The real responses.</param>
    /// <param name="ofShuffle">A shuffle's <see cref="BeyondCounts"/>, with the same rates.</param>
    /// <param name="shuffles">[shuffle][bin]: the mean scores of several, with those rates too.</param>
    /// <param name="left">The share of one shuffle's variance that is left in the estimate.</param>
    public static double Variance(FoldScores real, double ofShuffle, double[][] shuffles, double left)
    {
        var ofReal = BeyondCounts(real);
        if (real.Trials.Bins < DecoderSettings.FewestBinsForVariance)
        {
            return ofReal + left * ofShuffle;
        }

        // Shuffles show exactly what the counts leave open. Real responses add their excess to that.
        var exact =
            Enumerable.Range(0, real.Trials.Bins).Average(bin => shuffles.Select(means => means[bin]).Variance())
            / real.Trials.Bins;
        return exact * (1 + left) + Math.Max(0, ofReal - ofShuffle);
    }

    /// <summary>
    /// A sum over a trial's spikes has the same total in real and shuffled responses, so it is taken off.
    /// </summary>
    public static double BeyondCounts(FoldScores fold)
    {
        var (trials, fields) = (fold.Trials, fold.Decoders.Independent.Fields);
        var (sums, means) = (new float[trials.Count], fields.Means());
        for (var bin = 0; bin < trials.Bins; bin++)
        {
            for (var trial = trials.Index(bin, 0); trial < trials.Index(bin + 1, 0); trial++)
            {
                var fired = trials[trial];
                for (var i = 0; i < fired.Length; i++)
                {
                    sums[trial] += fired.Sizes[i] * (fields[fired.Units[i]][bin] - means[fired.Units[i]]);
                }
            }
        }

        var slope = trials.Slope(fold.Pooled, sums);
        return fold.Variance(trial => fold.Pooled[trial] - slope * sums[trial]);
    }
}
