using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>Information as the mean of ln q(s|n) / p(s), for the best decoder q that the responses support.</summary>
/// <param name="Rates">Of all repeats.</param>
/// <param name="Learnt">By each fold.</param>
/// <param name="FanoFactors">For counts.</param>
/// <param name="Unseen">The decoder behind the floor. Null for a rough fit.</param>
/// <param name="Findings">Its result.</param>
internal sealed record DecoderFit(
    RateModel Rates,
    Fold[] Learnt,
    float[]? FanoFactors,
    UnseenRepeats? Unseen,
    DecoderFindings Findings
)
{
    /// <param name="responses">As they are to be decoded.</param>
    /// <param name="allBins">Those that they are a sample of.</param>
    /// <param name="rough">One fold, no floor and no slow synergy, for the many points of a curve.</param>
    /// <param name="parts">What to allow for.</param>
    /// <param name="workers">Where to fit.</param>
    public static DecoderFit Of(Responses responses, int allBins, bool rough, Parts parts, Workers workers)
    {
        var first = new Split(responses, 0, fanoFactors: null, workers);
        var (fano, (ofTraining, priorEffect)) = (first.Training.FanoFactors, ChoosePrior(first, parts, workers));

        // At the ceiling, nothing that could be learnt would add anything.
        var best = new Network(ofTraining.Predicted(workers), first.HeldOut.Law);
        var open = Math.Log(responses.Bins) - first.HeldOut.Mean(best.Scores(first.HeldOut, workers)).Mean;
        parts = open < AtCeiling ? Parts.None : parts;
        var all = new Trials(responses, fano);
        var rates = ofTraining.Refit(RateEvidence.Of(all), workers);
        var count = rough ? 1 : Math.Clamp(TrialsOfAllFolds / all.Count, 1, Math.Min(Folds, responses.Repeats));
        double OfHalf(int half)
        {
            var trials = new Trials(responses.SelectRepeats(repeat => repeat % 2 == half).Shuffled(0, workers), fano);
            return AsIndependent(trials, RateModel.Fit(trials, rates.Grouped, workers), half, workers);
        }

        // Shuffled responses have no correlations to learn. What is learnt on them only fits the draw closer to the
        // data, and so shows how much of the real gain is no gain.
        double Optimism()
        {
            var shuffled = responses.Shuffled(0, workers);
            var (trials, ofCorrection) = (new Trials(shuffled, fano), parts & Parts.Correction);
            FoldScores Scores(int f) =>
                Fold.Learn(new(shuffled, f, fano, workers), trials, rates, ofCorrection, workers).Scores;
            return FoldValue.Of(workers.Map(count, Scores)).Gain;
        }

        // Training has one thread, so each is given other work to run beside.
        (Fold Learnt, FoldScores Scores)[] folds = [];
        var (ofHalves, optimism, unseen) = (0.0, 0.0, default(UnseenRepeats));
        Split SplitOf(int fold) => fold == 0 ? first : new(responses, fold, fano, workers);
        workers.Invoke(
            () => folds = workers.Map(count, f => Fold.Learn(SplitOf(f), all, rates, parts, workers)),
            () => ofHalves = workers.Map(2, OfHalf).Average()
        );
        var (scores, found) = (Array.ConvertAll(folds, fold => fold.Scores), default(DecoderFindings)!);
        workers.Invoke(
            () => unseen = rough ? null : new(first, ofTraining, folds[0].Learnt.Model.Wiring, parts, workers),
            () => optimism = scores.Any(fold => fold.IsCorrected) ? Optimism() : 0,
            () => found = Measure(responses, scores, allBins, withSlow: !rough, new(default, default), workers)
        );
        found = found with
        {
            Floor = unseen?.Floor ?? 0,
            ExcessOfHalves = ofHalves - (found.Information.Mean - found.Synergy.Mean),
            PriorEffect = priorEffect,
            Optimism = optimism,
            ParametersPerTrial = rates.Parameters / all.Count,
            Dependence = folds.Average(fold => fold.Learnt.Model.Dependence),
        };
        return new(rates, Array.ConvertAll(folds, fold => fold.Learnt), fano, unseen, found);
    }

    /// <summary>
    /// For a few more repeats. The rates go on from these, and every trial is scored again. What was learnt of the
    /// noise stays, as do the floor, the measured biases and the slow synergy.
    /// </summary>
    public DecoderFindings Refit(Responses responses, int allBins, Workers workers)
    {
        var all = new Trials(responses, FanoFactors);
        var rates = Rates.Refit(RateEvidence.Of(all), workers);
        var scores = workers.Map(Learnt.Length, f =>
            Learnt[f].Score(all, Learnt[f].Model.For(all, rates, workers), workers)
        );
        var found = Measure(responses, scores, allBins, withSlow: false, Findings, workers);
        return found with { Floor = found.Floor + Math.Min(0, found.Information.Mean - Findings.Information.Mean) };
    }

    // A prior that does not fit takes chance for signal, so the one whose draw scores less is the better.
    public static (RateModel Rates, double Effect) ChoosePrior(Split split, Parts parts, Workers workers)
    {
        if (!parts.HasFlag(Parts.GroupsOfBins) || split.Training.Bins < 2 * FewestBinsOfGroup)
        {
            return (RateModel.Fit(split.Training, grouped: false, workers), 0);
        }

        var shuffled = new Trials(split.Responses.Shuffled(0, workers), split.Training.FanoFactors);
        var models = workers.Map(2, i => RateModel.Fit(split.Training, grouped: i == 1, workers));
        var scores = workers.Map(2, i => AsIndependent(shuffled, models[i], 0, workers));
        return scores[0] > scores[1] ? (models[1], scores[0] - scores[1]) : (models[0], 0);
    }

    private static double AsIndependent(Trials shuffled, RateModel rates, int draw, Workers workers) =>
        shuffled.Mean(new Network(rates.Draw(draw, workers), shuffled.Law).ScoresAsIndependent(shuffled, workers)).Mean;

    // Replaces what follows from the scores.
    private static DecoderFindings Measure(
        Responses responses,
        FoldScores[] folds,
        int allBins,
        bool withSlow,
        DecoderFindings before,
        Workers workers
    )
    {
        var (real, scores, value) = (folds[0].Trials, folds[0].Pooled, FoldValue.Of(folds));
        var cost = (real.SpikesPerTrial + 1) * real.Count * real.Bins;
        var each = (int)Math.Clamp(ShuffleOperations / cost, FewestShuffles, MostShuffles);
        var ofShuffle = 0.0;
        var shuffles = workers.Map(folds.Length * each, number =>
        {
            var (fold, trials) = (
                folds[number / each],
                new Trials(responses.Shuffled(number, workers), real.FanoFactors)
            );
            var own = fold.Decoders.Independent.ScoresAsIndependent(trials, workers);
            if (number == 0)
            {
                ofShuffle = SynergyNoise.BeyondCounts(fold with { Trials = trials, Pooled = own });
            }

            return trials.BinMeans(own);
        });

        var realBins = real.BinMeans(scores);
        double OfSampledBins(IEnumerable<double> values) =>
            values.Variance() / real.Bins * (1 - (double)real.Bins / allBins);
        var synergy = new Sampled(
            value.Value - shuffles.Average(bins => bins.Average()),
            SynergyNoise.Variance(folds[0], ofShuffle, shuffles[..each], 1.0 / shuffles.Length)
                + OfSampledBins(realBins.Zip(shuffles[0], (a, b) => a - b))
        );
        return before with
        {
            Information = new(value.Value, folds[0].Variance(trial => scores[trial]) + OfSampledBins(realBins)),
            Synergy = synergy,
            Units = real.Units,
            HasCounts = responses.HasCounts,
            Bins = real.Bins,
            Repeats = Enumerable.Range(0, real.Bins).Select(bin => (double)real.Repeats(bin)).HarmonicMean(),
            Learnt = Math.Max(0, value.Gain),
            Overfit = value.Overfit,
            Slow =
                withSlow && responses.Repeats >= SlowNoise.FewestRepeats
                    ? SlowNoise.Of(responses, folds, each, synergy, workers)
                    : before.Slow,

            // Each further stimulus value adds information only as far as the right one already gets the probability.
            Undecoded = scores.Average(score => Math.Exp(score)) / real.Bins * Math.Log((double)allBins / real.Bins),
        };
    }
}
