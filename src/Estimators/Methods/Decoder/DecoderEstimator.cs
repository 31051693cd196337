using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>Information as the mean of ln q(s|n) / p(s), for the best decoder q that the data supports.</summary>
internal sealed class DecoderEstimator
{
    /// <summary>Each half of the repeats, and what is left beside a fold, must have two.</summary>
    public const int FewestRepeats = 4;

    // The cost grows with the square of the bins.
    private const int MostBins = 2048;

    // Folds are added while a step of all together takes under this many operations. Small data sets, which are the
    // noisy ones, get all five.
    private const double FoldOperations = 1.5e7;

    private readonly Responses responses;
    private readonly Workers workers;
    private readonly Trials real;
    private readonly NoiseStructure noise;
    private readonly RateModel rates;
    private readonly double priorEffect;

    private DecoderEstimator(Responses responses, Moments moments, Workers workers)
    {
        (this.responses, this.workers) = (responses, workers);
        real = new(responses);
        noise = new(moments, responses.Samples);

        // A prior that does not fit takes chance for signal, so the one whose draw scores less is the better.
        var shuffled = new Trials(responses.Shuffled(0, workers));
        var models = workers.Map(2, i => new RateModel(real, grouped: i == 1, workers));
        var scores = workers.Map(2, i => AsIndependent(shuffled, models[i].Draw(Fold.Count)));
        priorEffect = Math.Max(0, scores[0] - scores[1]);
        rates = models[priorEffect > 0 ? 1 : 0];
    }

    public static DecoderFindings Estimate(Responses responses, Moments moments, bool rough, Workers workers)
    {
        if (responses.Bins == 1)
        {
            return new(default, default)
            {
                Units = responses.Units,
                Bins = 1,
                Repeats = responses.Repeats,
            };
        }

        var found = new DecoderEstimator(responses.SampleOfBins(MostBins), moments, workers).Run(responses.Bins, rough);
        return found with { SingleUnits = moments.Means.Sum(CountTable.Binary) - IndependentNoise.Entropy(responses) };
    }

    private static Allowance Choose(Fold[] folds)
    {
        var chosen = Allowance.Pairs;
        foreach (var richer in new[] { Allowance.SharedNoise, Allowance.ChangingNoise })
        {
            chosen = folds.Gain(chosen, richer).IsReal ? richer : chosen;
        }

        return chosen;
    }

    // Shared noise can add as much as it does on the repeats that it was learnt from. Weights with nothing to find show
    // such a gain too, so it counts only in proportion to the correlations that were found.
    private static double Unproven(Fold[] folds, Allowance chosen, Gain learnt)
    {
        const double MostOfLearnt = 2;

        var shared = folds.Gain(Allowance.Pairs, Allowance.SharedNoise);
        var counted = chosen == Allowance.Pairs ? 0 : shared.Value;
        var likely = learnt.IsReal ? shared.Value - counted : 0;
        var possible = Math.Min(shared.Unseen + shared.Overfit - counted, MostOfLearnt * learnt.Value);
        return new[] { 0, likely, possible, folds.Gain(chosen, Allowance.ChangingNoise).Cautious }.Max();
    }

    private static double Value(Fold[] folds, Allowance allowance) =>
        folds.Average(fold => fold.Trials.Mean(fold.Scores[Allowance.None]).Mean)
        + folds.Gain(Allowance.None, allowance).Value;

    private DecoderFindings Run(int allBins, bool rough)
    {
        var cost = (double)Math.Max(real.Bins, 256) * (real.Bins + 100) * (real.SpikesPerTrial + ResponseCode.Size);
        var count = rough ? 1 : (int)Math.Clamp(FoldOperations / cost, 1, Math.Min(Fold.Count, responses.Repeats));
        var templates = workers.Map(count, number => new Templates(rates.Draw(number), noise.Scales));
        Fold Start(int number, Trials trials) => new(trials, templates[number], noise, number, workers);

        Trials Shuffled(int number) => new(responses.Shuffled(number, workers));

        Fold[] folds = new Fold[count],
            shuffled = new Fold[count];
        Fold again = null!;
        double trace = 0,
            bestGuess = 0,
            floor = 0;
        workers.Invoke(
            () => workers.For(count, f => folds[f] = Start(f, real).ScoreUpTo(Allowance.ChangingNoise)),
            () => workers.For(count, f => shuffled[f] = Start(f, Shuffled(f)).ScoreUpTo(Allowance.Pairs)),
            () => again = Start(0, Shuffled(Fold.Count + 1)).ScoreUpTo(Allowance.None),
            () => bestGuess = AsIndependent(Shuffled(0), rates.Predicted())
        );

        // Shuffled responses have no changing correlations, but the other corrections may mend the templates in both.
        var chosen = Choose(folds);
        var forShuffled = chosen == Allowance.Pairs ? chosen : Allowance.SharedNoise;
        var gain = folds.Gain(Allowance.None, chosen);
        workers.Invoke(
            () => floor = rough ? 0 : Floor(chosen),
            () => workers.For(count, f => shuffled[f].ScoreUpTo(forShuffled)),
            () => trace = gain.IsReal ? NoiseTrace() : 0
        );

        // A negative trace is variance that the rates lost to shared features, and the real decoder has the same rates.
        var information = Value(folds, chosen) - Math.Min(trace, 0);
        var independent = Value(shuffled, forShuffled) - trace;
        var scores = folds[0].Scores[chosen];
        var synergyVariance = SynergyNoise.Variance(folds[0], chosen, shuffled[0], again, count, templates[0].LogOdds);
        var (ofScores, ofShuffled) = (
            real.BinMeans(scores),
            shuffled[0].Trials.BinMeans(shuffled[0].Scores[forShuffled])
        );

        double OfSampledBins(IEnumerable<double> values) =>
            values.Variance() / real.Bins * (1 - (double)real.Bins / allBins);

        return new(
            new(information, folds[0].Variance((trial, _) => scores[trial]) + OfSampledBins(ofScores)),
            new(information - independent, synergyVariance + OfSampledBins(ofScores.Zip(ofShuffled, (a, b) => a - b)))
        )
        {
            Units = real.Units,
            Bins = real.Bins,
            Repeats = Enumerable.Range(0, real.Bins).Select(bin => (double)real.Repeats(bin)).HarmonicMean(),
            Floor = floor,
            RateUncertainty = Math.Max(0, bestGuess - shuffled[0].Trials.Mean(shuffled[0].Scores[Allowance.None]).Mean),
            PriorEffect = priorEffect,
            Learnt = Math.Max(0, gain.Value),
            Overfit = Math.Max(0, gain.Overfit),
            Unproven = Unproven(folds, chosen, gain),
            NoiseTrace = trace,

            // Each further stimulus value adds information only as far as the right one already gets the probability.
            Undecoded = scores.Average(score => Math.Exp(score)) / real.Bins * Math.Log((double)allBins / real.Bins),
        };
    }

    private double AsIndependent(Trials trials, FloatRows logOdds) =>
        trials.Mean(new Fold(trials, new(logOdds, noise.Scales), noise, 0, workers).Score(trials)).Mean;

    // Shared noise moves all units' mean responses together by chance, which shuffling keeps and a decoder takes for
    // signal. Halves of the real repeats have that trace twice, and halves of shuffled ones once.
    private double NoiseTrace()
    {
        Responses[] sources = [responses, responses.Shuffled(Fold.Count, workers)];
        var values = workers.Map(4, job =>
        {
            var half = sources[job / 2].SelectRepeats(repeat => repeat % 2 == job % 2);
            var trials = new Trials(half.Shuffled(0, workers));
            return AsIndependent(trials, new RateModel(trials, rates.Grouped, workers).Draw(0));
        });
        return (values[0] + values[1] - values[2] - values[3]) / 2;
    }

    // Everything about this decoder comes from the other repeats, but for the choice of its allowance.
    private double Floor(Allowance allowance)
    {
        // The one-sided 97.5% point of a normal distribution.
        const double Sigmas = 1.96;

        static bool Unseen(int repeat) => repeat % Fold.Count == 0;
        var seen = responses.SelectRepeats(repeat => !Unseen(repeat));
        var (trials, unseen) = (new Trials(seen), new Trials(responses.SelectRepeats(Unseen)));
        var structure = new NoiseStructure(new(seen, workers), seen.Samples);
        var model = new RateModel(trials, rates.Grouped, workers);

        // It learns from a draw, since the best guess knows its training repeats too well, and is then given the best
        // guess.
        var templates = new Templates(model.Draw(0), structure.Scales);
        var fold = new Fold(trials, templates, structure, Fold.Count, workers).LearnUpTo(allowance);
        fold.Use(new(model.Predicted(), structure.Scales, like: templates));
        var scores = fold.Score(unseen);
        var score = unseen.Mean(scores);
        var ofIndependentTrials = scores.Average(value => Math.Pow(value - score.Mean, 2)) / scores.Length;
        return score.Mean - Sigmas * Math.Sqrt(Math.Max(score.Variance, ofIndependentTrials));
    }
}
