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

    public static double[] BinMeans(this Trials trials, float[] values) =>
        [
            .. Enumerable
                .Range(0, trials.Bins)
                .Select(bin => values[trials.Index(bin, 0)..trials.Index(bin + 1, 0)].Average()),
        ];

    /// <summary>
    /// That of a mean over all repeats, from those on one side of a fold: the two sides differ by more than chance.
    /// </summary>
    public static double Variance(this Fold fold, Func<int, int, double> ofTrialAndBin) =>
        fold.Trials.Mean(ofTrialAndBin, fold.LearnsFrom).Variance * (Fold.Count - 1) / Fold.Count;

    /// <summary>What one allowance adds to another, over several folds of the same kind of data.</summary>
    public static Gain Gain(this IReadOnlyList<Fold> folds, Allowance from, Allowance to)
    {
        Sampled Of(Fold fold, Func<int, bool> repeats)
        {
            var (before, after) = (fold.Scores[from], fold.Scores[to]);
            return fold.Trials.Mean((trial, _) => after[trial] - before[trial], repeats);
        }

        var unseen = folds.Average(fold => Of(fold, fold.HoldsOut).Mean);
        Sampled[] ofSeen = [.. folds.Select(fold => Of(fold, fold.LearnsFrom))];
        var seen = ofSeen.Average(gain => gain.Mean);
        var variance = ofSeen.Average(gain => gain.Variance) * (Fold.Count - 1) / folds.Count;
        return new(unseen, seen - unseen, Math.Sqrt(variance));
    }
}

/// <summary>What learning adds to the score, in nats.</summary>
/// <param name="Unseen">On held-out repeats, which errs downward.</param>
/// <param name="Overfit">How much more it adds on the repeats that it learnt from.</param>
/// <param name="Error">The standard error of <paramref name="Unseen"/>.</param>
internal readonly record struct Gain(double Unseen, double Overfit, double Error)
{
    // With the best shrinkage the truth is halfway between the two scores. Weights with nothing to find are shrunk too
    // little, and for them it is 0.3 to 0.4 of the way. The cautious share stays below that.
    private const double UsualShare = 0.5,
        CautiousShare = 0.25;

    /// <summary>What endless repeats would give.</summary>
    public double Value => Unseen + UsualShare * Overfit;

    /// <summary>Below zero if the weights had nothing to find.</summary>
    public double Cautious => Unseen + CautiousShare * Overfit;

    /// <summary>It is more than weights with nothing to find would show.</summary>
    public bool IsReal => Cautious > 2 * Error;
}
