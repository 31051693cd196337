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
    public const int MostBins = 2048;

    // Folds are added while a step of all together takes under this many operations. Small data sets, which are the
    // noisy ones, get all five.
    private const double FoldOperations = 1.5e7;

    // One shuffle is as noisy as the real responses, and the independent decoder scores more of them quickly.
    private const int MoreShuffles = 3;

    // Shares of an allowance in the pooled decoder.
    private const double HardlyUsed = 0.15,
        MostlyUsed = 0.5;

    // In nats times repeats: about the most that shuffled responses of 0 or 1 gain, where all of it is unearned.
    private const double MostUnearned = 1.2;

    private readonly Responses responses;
    private readonly Workers workers;
    private readonly Trials real;
    private readonly Trials firstShuffle;
    private readonly NoiseStructure noise;
    private readonly RateModel rates;
    private readonly double priorEffect;

    private DecoderEstimator(Responses responses, Moments moments, Workers workers)
    {
        (this.responses, this.workers) = (responses, workers);
        (real, firstShuffle) = (new(responses), new(responses.Shuffled(0, workers)));
        noise = new(real, () => moments, workers);

        // A prior that does not fit takes chance for signal, so the one whose draw scores less is the better.
        var models = workers.Map(2, i => new RateModel(real, grouped: i == 1, workers));
        var scores = workers.Map(2, i => AsIndependent(firstShuffle, models[i].Draw(Fold.Count)));
        priorEffect = Math.Max(0, scores[0] - scores[1]);
        rates = models[priorEffect > 0 ? 1 : 0];
    }

    public static DecoderFindings Estimate(Responses responses, Moments moments, bool rough, Workers workers)
    {
        // Units that never change carry nothing, and would only bend the priors that all units share.
        int[] units = [.. Enumerable.Range(0, responses.Units).Where(responses.Varies).DefaultIfEmpty()];
        var decoded = AsDecoded(responses, units);
        var estimator = new DecoderEstimator(
            decoded,
            units.Length < responses.Units ? new(decoded, workers) : moments,
            workers
        );
        var (found, folds) = estimator.Run(responses.Bins, rough);
        if (!rough && responses.Repeats >= SlowNoise.FewestRepeats)
        {
            var synergy = found.Synergy with { Mean = DecoderIntervals.Synergy(found) };
            found = found with { Slow = SlowNoise.Of(estimator.responses, folds, synergy, workers) };
        }

        if (!responses.HasCounts && Synchrony.Groups(estimator.noise) is [_, ..] groups)
        {
            var recoded = estimator.responses.Select(raster => Synchrony.Recode(raster, groups));
            var (other, _) = new DecoderEstimator(recoded, new(recoded, workers), workers).Run(responses.Bins, rough);
            var gain = DecoderIntervals.Information(other) - DecoderIntervals.Information(found);
            found = found with { Floor = Math.Max(found.Floor, other.Floor), FromSynchrony = Math.Max(0, gain) };
        }
        var alone = responses.HasCounts
            ? workers.Map(responses.Units, unit => CountInformation.OfUnit(responses, unit)).Sum()
            : moments.Means.Sum(CountTable.Binary) - IndependentNoise.Entropy(responses);
        return found with { SingleUnits = alone, DecodedUnits = units };
    }

    /// <summary>The units and bins that are decoded, with no stray burst in their counts.</summary>
    public static Responses AsDecoded(Responses responses, int[] units) =>
        (units.Length < responses.Units ? responses.Select(raster => raster.SelectUnits(units)) : responses)
            .SampleOfBins(MostBins)
            .Winsorised();

    private (DecoderFindings Found, FoldScores[] Folds) Run(int allBins, bool rough)
    {
        var cost = (double)Math.Max(real.Bins, 256) * (real.Bins + 100) * (real.SpikesPerTrial + ResponseCode.Size);
        var count = rough ? 1 : (int)Math.Clamp(FoldOperations / cost, 1, Math.Min(Fold.Count, responses.Repeats));
        var templates = workers.Map(count, number => new Templates(rates.Draw(number), noise));
        Fold Start(int number, Trials trials) => new(trials, templates[number], noise, number, workers);
        Trials Shuffled(int number) => number == 0 ? firstShuffle : new(responses.Shuffled(number, workers));

        FoldScores[] folds = [],
            shuffles = [];
        var ofHalves = 0.0;
        UnseenRepeats? unseen = null;
        workers.Invoke(
            () => folds = workers.Map(count, f => Start(f, real).Score(Allowance.ChangingNoise)),
            () => ofHalves = workers.Map(2, OfHalf).Average()
        );

        // Shuffled responses have no correlations to learn. What is learnt on them only fits the draw closer to the
        // data, and so shows how much of the real gain is no gain.
        var forShuffled = folds[0].Richest(HardlyUsed) > Allowance.Pairs ? Allowance.SharedNoise : Allowance.Pairs;
        workers.Invoke(
            () => shuffles = workers.Map(count, f => Start(f, Shuffled(f)).Score(forShuffled, shuffled: true)),
            () => unseen = rough ? null : new(responses, folds[0].Richest(MostlyUsed), rates.Grouped, workers)
        );

        var (ofReal, ofShuffled) = (FoldValue.Of(folds), FoldValue.Of(shuffles));
        // On counts, more than a little is a real gain, from the shapes of their distributions.
        var repeats = Enumerable.Range(0, real.Bins).Select(bin => (double)real.Repeats(bin)).HarmonicMean();
        var unearned = real.Law.IsPoisson ? Math.Min(ofShuffled.Gain, MostUnearned / repeats) : ofShuffled.Gain;
        var scores = folds[0].Pooled;
        var again = workers.Map(rough ? 1 : MoreShuffles, number =>
        {
            var trials = Shuffled(Fold.Count + number);
            return trials.BinMeans(PooledDecoder.ScoresOfIndependent(folds[0].Decoders.Independent, trials, workers));
        });
        double[][] ofFirstFold = [firstShuffle.BinMeans(shuffles[0].Independent), .. again];
        var independent =
            ofShuffled.Independent + (ofFirstFold.Average(bins => bins.Average()) - ofFirstFold[0].Average()) / count;
        var leftOfShuffle = (count - 1 + 1.0 / ofFirstFold.Length) / (count * count);
        var synergyVariance = SynergyNoise.Variance(folds[0], shuffles[0], ofFirstFold, leftOfShuffle, templates[0]);
        var (realBins, shuffledBins) = (real.BinMeans(scores), firstShuffle.BinMeans(shuffles[0].Pooled));
        double OfSampledBins(IEnumerable<double> values) =>
            values.Variance() / real.Bins * (1 - (double)real.Bins / allBins);

        var found = new DecoderFindings(
            new(ofReal.Value, folds[0].Variance(trial => scores[trial]) + OfSampledBins(realBins)),
            new(
                ofReal.Value - independent - (ofShuffled.Gain - unearned),
                synergyVariance + OfSampledBins(realBins.Zip(shuffledBins, (a, b) => a - b))
            )
        )
        {
            Units = real.Units,
            HasCounts = responses.HasCounts,
            Bins = real.Bins,
            Repeats = repeats,
            Floor = unseen?.Floor ?? 0,
            Unseen = unseen,
            ExcessOfHalves = ofHalves - independent,
            PriorEffect = priorEffect,
            LearntOnShuffled = unearned,
            ParametersPerTrial = rates.ParametersPerTrial,
            Learnt = Math.Max(0, ofReal.Gain - ofShuffled.Gain),
            Overfit = Math.Max(0, ofReal.Overfit),

            // Each further stimulus value adds information only as far as the right one already gets the probability.
            Undecoded = scores.Average(score => Math.Exp(score)) / real.Bins * Math.Log((double)allBins / real.Bins),
        };
        return (found, folds);
    }

    private double AsIndependent(Trials trials, FloatRows logOdds) =>
        trials
            .Mean(PooledDecoder.ScoresOfIndependent(RowDecoder.Independent(new(logOdds, noise)), trials, workers))
            .Mean;

    /// <summary>The information without correlations, from every other repeat.</summary>
    private double OfHalf(int half)
    {
        var trials = new Trials(responses.SelectRepeats(repeat => repeat % 2 == half).Shuffled(0, workers), like: real);
        return AsIndependent(trials, new RateModel(trials, rates.Grouped, workers).Draw(0));
    }
}
