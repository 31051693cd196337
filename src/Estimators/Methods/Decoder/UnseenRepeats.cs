using MathNet.Numerics.Distributions;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// A decoder whose rates and weights are fitted without every fifth repeat. Its score on those is a floor of the
/// information. Later repeats are just as new to it, so comparing them with those shows how they would move the
/// estimate.
/// </summary>
internal sealed class UnseenRepeats
{
    private readonly float[]? fanoFactors;
    private readonly Network independent;
    private readonly PooledDecoder pooled;

    /// <param name="split">The first.</param>
    /// <param name="rates">Of its training repeats.</param>
    /// <param name="wiring">The same, or null.</param>
    /// <param name="parts">Of the correction.</param>
    /// <param name="workers">Where to fit.</param>
    public UnseenRepeats(Split split, RateModel rates, IWiring? wiring, Parts parts, Workers workers)
    {
        var (seen, unseen) = (split.Training, split.HeldOut);
        (fanoFactors, independent) = (seen.FanoFactors, new(rates.Predicted(workers), seen.Law));
        var network = wiring?.Fit(seen, rates, workers) ?? (choose => new(choose(rates), seen.Law));

        // It learns from a draw, since the best guess knows its training repeats too well, and is then given the best
        // guess.
        var drawn = network(fields => fields.Draw(split.Number, workers));
        var training = new CorrectionTraining(split, drawn, new(drawn, split.Noise, workers), parts, workers);
        var best = wiring is null ? independent : network(fields => fields.Predicted(workers));
        var members = training.Learn(TrainingSteps / 2, workers).Members(best, share: 1);
        pooled = new(members, unseen, _ => true, workers);

        // Each weight that is fitted to these trials gains about a nat over them.
        var scores = pooled.Scores(unseen, workers);
        var score = unseen.Mean(scores);
        var ofIndependentTrials = scores.Average(value => Math.Pow(value - score.Mean, 2)) / scores.Length;
        var error = Normal.InvCDF(0, 1, Quantile) * Math.Sqrt(Math.Max(score.Variance, ofIndependentTrials));
        Floor = score.Mean - (double)members.Length / scores.Length - error;
    }

    /// <summary>In nats: the score on the unseen repeats, less its own error.</summary>
    public double Floor { get; }

    public static bool Includes(int repeat) => repeat % Folds == 0;

    /// <summary>
    /// How the mean score of so many repeats in each bin would change, in nats, if some were replaced as these have
    /// been. Both are shuffled alike, so the repeats that they share add little noise.
    /// </summary>
    public (double Real, double Shuffled) Change(Responses before, Responses after, int[] repeats, Workers workers)
    {
        double Score(Responses responses, bool shuffled)
        {
            var trials = new Trials(
                shuffled ? responses.Select(raster => CountRasters.Shuffled(raster, 0, workers)) : responses,
                fanoFactors
            );
            var scores = shuffled ? independent.ScoresAsIndependent(trials, workers) : pooled.Scores(trials, workers);
            return trials.BinMeans(scores).Zip(repeats, (mean, all) => mean * responses.Repeats / all).Average();
        }

        var means = workers.Map(4, i => Score(i % 2 == 0 ? before : after, shuffled: i >= 2));
        return (means[1] - means[0], means[3] - means[2]);
    }
}
