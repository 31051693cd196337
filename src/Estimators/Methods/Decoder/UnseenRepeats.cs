using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// A decoder whose rates and weights are fitted without every fifth repeat. Its score on those is a floor of the
/// information. Later repeats are just as new to it, so comparing them with those shows how they would move the
/// estimate.
/// </summary>
internal sealed class UnseenRepeats
{
    // The one-sided 97.5% point of a normal distribution.
    private const double Sigmas = 1.96;

    private readonly Trials unseen;
    private readonly int[] repeatsOfBins;
    private readonly IDecoder independent;
    private readonly PooledDecoder pooled;

    // Everything about the decoder comes from the other repeats, but for its allowance and its two shares.
    public UnseenRepeats(Responses responses, Allowance allowance, bool groupsBins, Workers workers)
    {
        repeatsOfBins = [.. responses.Rasters.SelectMany(raster => Enumerable.Repeat(raster.Repeats, raster.Bins))];
        var seen = responses.SelectRepeats(repeat => !Includes(repeat));
        var trials = new Trials(seen);
        unseen = new(responses.SelectRepeats(Includes), like: trials);
        var structure = new NoiseStructure(trials, () => new(seen, workers), workers);
        var model = new RateModel(trials, groupsBins, workers);

        // It learns from a draw, since the best guess knows its training repeats too well, and is then given the best
        // guess.
        var templates = new Templates(model.Draw(0), structure);
        var decoder = new Fold(trials, templates, structure, Fold.Count, workers).LearnUpTo(allowance);
        var best = new Templates(model.Predicted(), structure, like: templates);
        decoder.Use(best);
        independent = RowDecoder.Independent(best);
        pooled = new([independent, decoder.Current.Copy()], unseen, _ => true, workers);

        var scores = pooled.Scores(unseen, workers);
        var score = unseen.Mean(scores);
        var ofIndependentTrials = scores.Average(value => Math.Pow(value - score.Mean, 2)) / scores.Length;
        var forShares = (double)pooled.Shares.Count / scores.Length;
        Floor = score.Mean - forShares - Sigmas * Math.Sqrt(Math.Max(score.Variance, ofIndependentTrials));
    }

    /// <summary>In nats: the score on the unseen repeats, less its own error.</summary>
    public double Floor { get; }

    public static bool Includes(int repeat) => repeat % Fold.Count == 0;

    /// <summary>
    /// How the mean score of all repeats would change, in nats, if some were replaced as these have been. Both are
    /// shuffled alike, so the repeats that they share add little noise.
    /// </summary>
    public (double Real, double Shuffled) Change(Responses before, Responses after, Workers workers)
    {
        double Score(Responses responses, bool shuffled)
        {
            var trials = new Trials(
                shuffled ? responses.Select(raster => CountRasters.Shuffled(raster, 0, workers)) : responses,
                like: unseen
            );
            var scores = shuffled
                ? PooledDecoder.ScoresOfIndependent(independent, trials, workers)
                : pooled.Scores(trials, workers);
            return trials.BinMeans(scores).Zip(repeatsOfBins, (mean, all) => mean * responses.Repeats / all).Average();
        }

        var means = workers.Map(4, i => Score(i % 2 == 0 ? before : after, shuffled: i >= 2));
        return (means[1] - means[0], means[3] - means[2]);
    }
}
