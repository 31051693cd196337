using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>In how many held-out trials of one stimulus the decoder named another, or the same.</summary>
internal readonly record struct ConfusionCell(int Shown, int Decoded, int Trials);

/// <summary>Names each trial's stimulus by linear discriminant analysis of the square roots of its counts.</summary>
internal static class Confusion
{
    /// <summary>Of each stimulus.</summary>
    public const int FewestTrials = 3;

    private const int FoldCount = 5;

    // The time grows with their square, so the most selective on the training trials are taken.
    private const int MostUnits = 256;

    // Correlations are shrunk by the units over the trials, within these shares.
    private const double LeastShrinkage = 0.15,
        MostShrinkage = 0.9;

    /// <summary>From [stimulus][trial][unit]. Cells with no trial are left out.</summary>
    public static ConfusionCell[] Of(IReadOnlyList<double[][]> stimuli, Workers workers)
    {
        double[][][] roots =
        [
            .. stimuli.Select(trials => Array.ConvertAll(trials, trial => Array.ConvertAll(trial, Math.Sqrt))),
        ];
        var folds = Folds.Deal(roots, FoldCount, workers);
        var decoded = workers.Map(FoldCount, fold =>
        {
            var decode = Learn(new(Folds.Pick(roots, folds, other => other != fold)), workers);
            var unseen = Folds.Pick(roots, folds, other => other == fold);
            return unseen
                .SelectMany((trials, shown) => trials.Select(trial => (Shown: shown, Decoded: decode(trial))))
                .ToArray();
        });
        var cells = decoded.SelectMany(ofFold => ofFold).CountBy(cell => cell).OrderBy(cell => cell.Key);
        return [.. cells.Select(cell => new ConfusionCell(cell.Key.Shown, cell.Key.Decoded, cell.Value))];
    }

    private static Func<double[], int> Learn(Spread spread, Workers workers)
    {
        double Selectivity(int unit) =>
            MathNet.Numerics.Statistics.Statistics.Variance(spread.Means.Select(means => means[unit]));
        int[] kept = [.. Enumerable.Range(0, spread.Varying.Length).OrderByDescending(Selectivity).Take(MostUnits)];
        var factor = DoubleRows.Products(Array.ConvertAll(kept, unit => spread.Residuals[unit]));
        var shrinkage = Math.Clamp((double)kept.Length / spread.Freedom, LeastShrinkage, MostShrinkage);
        factor.Add(factor, -shrinkage);
        for (var i = 0; i < kept.Length; i++)
        {
            factor.Row(i)[i] = 1;
        }

        Cholesky.HalfLogDeterminant(factor, workers);
        double[] Whiten(double[] scaled) => Cholesky.Whiten(factor, Array.ConvertAll(kept, unit => scaled[unit]));
        var means = Array.ConvertAll(spread.Means, Whiten);
        var offsets = Array.ConvertAll(means, mean => DoubleRows.Dot(mean, mean) / 2);
        return trial =>
        {
            var whitened = Whiten(spread.Scaled(trial));
            return Enumerable.Range(0, means.Length).MaxBy(s => DoubleRows.Dot(means[s], whitened) - offsets[s]);
        };
    }
}
