namespace NoiseSynergy.Estimators.Decoding;

/// <summary>A mean in nats, with the variance that the sampling of repeats gives it.</summary>
internal readonly record struct Sampled(double Mean, double Variance);

/// <summary>Means of a value that each trial has, in which every bin counts equally.</summary>
internal static class ScoreMeans
{
    /// <summary>
    /// The variance is taken between whole repeats, since the bins of one may rise and fall together.
    /// </summary>
    public static Sampled Mean(
        this Trials trials,
        Func<int, int, double> ofTrialAndBin,
        Func<int, bool>? ofRepeat = null
    )
    {
        var (mean, variance, bins) = (0.0, 0.0, 0);
        foreach (var group in Enumerable.Range(0, trials.Bins).GroupBy(trials.Repeats))
        {
            int[] repeats = [.. Enumerable.Range(0, group.Key).Where(ofRepeat ?? (_ => true))];
            var totals = Array.ConvertAll(repeats, r => group.Sum(bin => ofTrialAndBin(trials.Index(bin, r), bin)));
            if (totals.Length > 0)
            {
                var usual = totals.Average();
                var squares = totals.Sum(total => (total - usual) * (total - usual));
                (mean, bins) = (mean + usual, bins + group.Count());
                variance += squares / totals.Length / Math.Max(1, totals.Length - 1);
            }
        }

        return new(mean / bins, variance / bins / bins);
    }

    public static Sampled Mean(this Trials trials, float[] scores) => trials.Mean((trial, _) => scores[trial]);

    /// <summary>Of the regression of one value on another, within bins.</summary>
    public static double Slope(this Trials trials, float[] values, float[] on)
    {
        double covariance = 0,
            variance = 1e-12;
        foreach (var (bin, mean) in trials.BinMeans(on).Index())
        {
            for (var trial = trials.Index(bin, 0); trial < trials.Index(bin + 1, 0); trial++)
            {
                var excess = on[trial] - mean;
                (covariance, variance) = (covariance + excess * values[trial], variance + excess * excess);
            }
        }

        return covariance / variance;
    }

    public static double[] BinMeans(this Trials trials, float[] values) =>
        [
            .. Enumerable
                .Range(0, trials.Bins)
                .Select(bin => values[trials.Index(bin, 0)..trials.Index(bin + 1, 0)].Average()),
        ];
}
