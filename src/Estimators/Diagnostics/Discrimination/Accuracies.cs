using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>How often a linear decoder tells two sides apart on held-out trials, as the mean over both sides.</summary>
/// <param name="Real">Trained and tested on the real trials.</param>
/// <param name="Shuffled">Trained and tested on trials shuffled within each stimulus.</param>
/// <param name="IndependentDecoder">Trained on shuffled trials, and tested on real ones.</param>
internal sealed record Accuracies(Measurement Real, Measurement Shuffled, Measurement IndependentDecoder)
{
    /// <summary>On each side.</summary>
    public const int FewestTrials = 4;

    private const int FoldCount = 10;

    // Held-out trials of different folds share most of their training, so their errors are not independent.
    private const double Dependence = 1.5;
    private const double Sigmas = 1.96;

    /// <summary>Both are [stimulus][trial][unit].</summary>
    public static Accuracies Of(IReadOnlyList<double[][]> first, IReadOnlyList<double[][]> second, Workers workers)
    {
        double[][][] real = [.. first, .. second],
            apart = Shuffle(real, FoldCount, workers);
        var folds = Folds.Deal(real, FoldCount, workers);
        (double[] Counts, bool Second)[] Listed(double[][][] stimuli) =>
            [.. stimuli.SelectMany((trials, s) => trials.Select(trial => (trial, s >= first.Count)))];

        Measurement Score(double[][][] stimuli, bool shuffleTraining)
        {
            var outcomes = workers.Map(FoldCount, fold =>
            {
                var seen = Folds.Pick(stimuli, folds, other => other != fold);
                var decoder = new LinearDecoder(Listed(shuffleTraining ? Shuffle(seen, fold, workers) : seen));
                var unseen = Listed(Folds.Pick(stimuli, folds, other => other == fold));
                return Array.ConvertAll(unseen, trial =>
                    (trial.Second, Right: decoder.SaysSecond(trial.Counts) == trial.Second)
                );
            });
            return Summarise(
                outcomes.SelectMany(ofFold => ofFold).ToLookup(trial => trial.Second, trial => trial.Right)
            );
        }

        return new(Score(real, false), Score(apart, false), Score(real, true));
    }

    private static double[][][] Shuffle(double[][][] stimuli, int number, Workers workers) =>
        [
            .. stimuli.Select(
                (trials, s) =>
                {
                    var random = workers.Random(number, s);
                    double[][] shuffled = [.. trials.Select(trial => trial.ToArray())];
                    for (var last = shuffled.Length - 1; last > 0; last--)
                    {
                        var row = shuffled[last];
                        for (var unit = 0; unit < row.Length; unit++)
                        {
                            var other = shuffled[random.Next(last + 1)];
                            (row[unit], other[unit]) = (other[unit], row[unit]);
                        }
                    }

                    return shuffled;
                }
            ),
        ];

    // Wilson's interval, for as many independent trials as would give the same variance.
    private static Measurement Summarise(ILookup<bool, bool> rightBySide)
    {
        var share = rightBySide.Average(side => side.Count(right => right) / (double)side.Count());
        var trials = 4 / rightBySide.Sum(side => 1.0 / side.Count()) / Dependence;
        var pull = Sigmas * Sigmas / trials;
        var centre = (share + pull / 2) / (1 + pull);
        var half = Math.Sqrt(pull * share * (1 - share) + pull * pull / 4) / (1 + pull);
        return new(share, Math.Clamp(centre - half, 0, share), Math.Clamp(centre + half, share, 1));
    }
}
