using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>What the decoders found, in nats per bin, and the figures that say how far to trust it.</summary>
/// <param name="Information">From the real responses.</param>
/// <param name="Synergy">That, less the same from responses shuffled within each bin.</param>
internal sealed record DecoderFindings(Sampled Information, Sampled Synergy)
{
    /// <summary>The score on repeats that took no part in making the decoder, less its own error.</summary>
    public required double Floor { get; init; }

    /// <summary>How much of the information rests on the rates' prior: the best guess's score less a draw's.</summary>
    public required double RateUncertainty { get; init; }

    /// <summary>How much better the learnt corrections do on the repeats they were learnt from.</summary>
    public required double Overfit { get; init; }

    /// <summary>What the correlations' corrections add to a decoder of independent units.</summary>
    public required double Learnt { get; init; }

    /// <summary>The part of that which the most flexible corrections add.</summary>
    public required double BeyondPairs { get; init; }

    /// <summary>What more flexible corrections seem to add, too little to be sure of.</summary>
    public required double Unproven { get; init; }

    /// <summary>What was taken off the shuffled information, since shared noise leaves a trace in mean responses.</summary>
    public required double NoiseTrace { get; init; }

    public required Allowance Allowance { get; init; }

    public required bool HasCoupledPairs { get; init; }

    /// <summary>The stimulus values that were decoded. They are a sample if there are very many.</summary>
    public required int Bins { get; init; }
}

/// <summary>Information as the mean of ln q(s|n) / p(s), for the best decoder q that the data supports.</summary>
internal sealed class DecoderEstimator
{
    /// <summary>Each half of the repeats, and what is left beside a fold, must have two.</summary>
    public const int FewestRepeats = 4;

    // The cost grows with the square of the bins.
    private const int MostBins = 2048;

    // All five folds are used while that takes about a second. Beyond, one fold's own noise is small anyway.
    private static readonly double FoldOperations = Tune.D("fo", 1.5e7);

    private readonly Responses responses;
    private readonly Workers workers;
    private readonly Trials real;
    private readonly NoiseStructure noise;
    private readonly RateModel rates;

    private DecoderEstimator(Responses responses, Moments moments, Workers workers)
    {
        (this.responses, this.workers) = (responses, workers);
        real = new(responses);
        noise = new(moments, responses.Samples);
        rates = new(real, workers);
    }

    public static DecoderFindings Estimate(Responses responses, Moments moments, bool rough, Workers workers) =>
        new DecoderEstimator(responses.SampleOfBins(MostBins), moments, workers).Run(rough);

    // Subtracting any sum over a trial's spikes changes neither the difference between real and shuffled responses, which
    // have the same counts, nor its mean. The best such sum takes out the noise that the two have in common.
    private static double VarianceBeyondCounts(Fold fold, Allowance allowance, FloatRows logOdds)
    {
        var (trials, scores) = (fold.Trials, fold.Scores[allowance]);
        var sums = new float[trials.Count];
        double covariance = 0, variance = 1e-12;
        for (var bin = 0; bin < trials.Bins; bin++)
        {
            var (first, repeats, total) = (trials.Index(bin, 0), trials.Repeats(bin), 0.0);
            for (var trial = first; trial < first + repeats; trial++)
            {
                foreach (var unit in trials[trial])
                {
                    sums[trial] += logOdds[unit][bin];
                }

                total += sums[trial];
            }

            for (var trial = first; trial < first + repeats; trial++)
            {
                var excess = sums[trial] - total / repeats;
                (covariance, variance) = (covariance + excess * scores[trial], variance + excess * excess);
            }
        }

        return fold.Variance((trial, _) => scores[trial] - covariance / variance * sums[trial]);
    }

    private static Allowance Choose(Fold[] folds)
    {
        var chosen = Allowance.Pairs;
        foreach (var richer in new[] { Allowance.SharedNoise, Allowance.ChangingNoise })
        {
            Tune.Log($"   {richer} {folds.Gain(chosen, richer)}");
 chosen = folds.Gain(chosen, richer).IsReal ? richer : chosen;
        }

        return chosen;
    }

    private static double Value(Fold[] folds, Allowance allowance) =>
        folds.Average(fold => fold.Trials.Mean(fold.Scores[Allowance.None]).Mean) + folds.Gain(Allowance.None, allowance).Value;

    private DecoderFindings Run(bool rough)
    {
        var cost = (double)Math.Max(real.Bins, 256) * (real.Bins + 100) * (real.SpikesPerTrial + ResponseCode.Size);
        var count = rough ? 1 : (int)Math.Clamp(FoldOperations / cost, 1, Math.Min(Fold.Count, responses.Repeats));
        var templates = workers.Map(count, number => new Templates(rates.Draw(number), noise.Scales));
        Fold Start(int number, Trials trials) => new(trials, templates[number], noise, number, workers);

        var (folds, shuffled, trace, bestGuess) = (new Fold[count], new Fold[count], 0.0, 0.0);
        workers.Invoke(
            () => workers.For(count, f => folds[f] = Start(f, real).ScoreUpTo(Allowance.ChangingNoise)),
            () => workers.For(count, f => shuffled[f] = Start(f, new(responses.Shuffled(f, workers))).ScoreUpTo(Allowance.Pairs)));

        // Shuffled responses have no changing correlations, but the other corrections may mend the templates in both.
        var chosen = Choose(folds);
        var forShuffled = chosen == Allowance.Pairs ? chosen : Allowance.SharedNoise;
        var (floor, gain) = (0.0, folds.Gain(Allowance.None, chosen));
        workers.Invoke(
            () => floor = rough ? 0 : Floor(chosen),
            () => workers.For(count, f => shuffled[f].ScoreUpTo(forShuffled)),
            () => trace = gain.IsReal ? NoiseTrace() : 0,
() => bestGuess = AsIndependent(shuffled[0].Trials, rates.Predicted()));

        // A negative trace is variance that the rates lost to shared features, and the real decoder has the same rates.
 var information = Value(folds, chosen) - Math.Min(trace, 0);
        var independent = Value(shuffled, forShuffled) - trace;
        var ofShuffle = VarianceBeyondCounts(shuffled[0], forShuffled, templates[0].LogOdds);
        var ofReal = VarianceBeyondCounts(folds[0], chosen, templates[0].LogOdds);
        var variance = folds[0].Variance((trial, _) => folds[0].Scores[chosen][trial]);
        var drawn = shuffled[0].Trials.Mean(shuffled[0].Scores[Allowance.None]).Mean;
        return new(new(information, variance), new(information - independent, ofReal + ofShuffle / count))
        {
            Floor = floor,
            RateUncertainty = Math.Max(0, bestGuess - drawn),
            Overfit = Math.Max(0, gain.Overfit),
            Learnt = Math.Max(0, gain.Value),
BeyondPairs = Math.Max(0, folds.Gain(Allowance.Pairs, chosen).Value),
Unproven = Math.Max(0, folds.Gain(chosen, Allowance.ChangingNoise).Cautious),
            NoiseTrace = trace,
            Allowance = chosen,
            HasCoupledPairs = noise.Partners.Any(partners => partners.Length > 0),
            Bins = real.Bins,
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
            return AsIndependent(trials, new RateModel(trials, workers).Draw(0));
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
        var model = new RateModel(trials, workers);

        // It learns from a draw, since the best guess knows its training repeats too well, and is then given the best guess.
        var templates = new Templates(model.Draw(0), structure.Scales);
        var fold = new Fold(trials, templates, structure, Fold.Count, workers).LearnUpTo(allowance);
        fold.Use(new(model.Predicted(), structure.Scales, like: templates));
        var scores = fold.Score(unseen);
        var score = unseen.Mean(scores);
        var ofIndependentTrials = scores.Average(value => Math.Pow(value - score.Mean, 2)) / scores.Length;
        return score.Mean - Sigmas * Math.Sqrt(Math.Max(score.Variance, ofIndependentTrials));
    }
}
