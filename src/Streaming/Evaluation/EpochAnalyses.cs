using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Each epoch's answer, and the differences between epochs.</summary>
internal sealed class EpochAnalyses(EvaluationInput input, EstimateCache cache, Workers workers)
{
    // Of the longer epoch. More would narrow the interval by under 6%.
    private const int MostSubsets = 4;

    // Two methods' values would differ by themselves, so only one is used.
    private static readonly EstimatorOptions Options = new() { Methods = Methods.Decoder };

    private Analysis Analysis => input.Config.Analysis;

    public EvaluationResult AddTo(EvaluationResult result)
    {
        var (members, count) = (new EpochRepeats(input), Analysis.Epochs.Count);
        SelectedRepeats[][] repeats = [.. Enumerable.Range(0, count).Select(members.Of)];
        Selection[] populations = [.. Selection.All(input).DistinctBy(selection => selection.Population)];
        (int From, int To)[] pairs =
        [
            .. Enumerable.Range(0, count).Skip(1).Select(to => (0, to)),
            .. Enumerable.Range(0, count).Skip(2).Select(to => (to - 1, to)),
        ];
        return result with
        {
            Epochs =
            [
                .. populations.SelectMany(population =>
                    Analysis.Epochs.Select((epoch, e) => Estimate(epoch.Name, population.Over(repeats[e])))
                ),
            ],
            Comparisons =
            [
                .. from population in populations
                from pair in pairs
                let named = new Comparison(
                    population.Population,
                    Analysis.Epochs[pair.From].Name,
                    Analysis.Epochs[pair.To].Name,
                    ""
                )
                select Compare(named, population.Over(repeats[pair.From]), population.Over(repeats[pair.To])),
            ],
        };
    }

    /// <summary>In Hz for each unit, with every stimulus counting equally.</summary>
    private static Sampled Rate(Selection of)
    {
        double[][] stimuli =
        [
            .. of
                .Stimuli.Where(stimulus => stimulus.Repeats.Count > 0 && of.Units.Count > 0)
                .Select(stimulus =>
                    of.SpikeCounts(stimulus)
                        .Select(trial => trial.Average() / stimulus.Accumulator.Bins / of.Input.Data.BinWidth.Seconds)
                        .ToArray()
                ),
        ];
        return stimuli.Length == 0
            ? default
            : new(
                stimuli.Average(rates => rates.Average()),
                stimuli.Average(rates => rates.Variance() / rates.Length) / stimuli.Length
            );
    }

    /// <summary>Disjoint subsets with so many repeats of each stimulus, each spread over the whole epoch.</summary>
    private static Selection[] Subsets(Selection of, int[] sizes)
    {
        var whole = of.Shown.Zip(sizes).Where(at => at.Second > 0).Min(at => at.First.Repeats.Count / at.Second);
        SelectedRepeats Subset(SelectedRepeats stimulus, int size, int number) =>
            stimulus.Where(
                Enumerable
                    .Range(0, size)
                    .Select(i => number + (int)((long)i * stimulus.Repeats.Count / size))
                    .ToHashSet()
                    .Contains
            );
        return
        [
            .. Enumerable
                .Range(0, Math.Min(whole, MostSubsets))
                .Select(number =>
                    of.Over([.. of.Shown.Zip(sizes, (stimulus, size) => Subset(stimulus, size, number))])
                ),
        ];
    }

    private EpochEstimate Estimate(string name, Selection epoch)
    {
        var found = cache.Estimate(epoch, Options, workers) with { Precision = null };
        var numbers = epoch.Scarcest.Numbers;
        return new(
            name,
            Analysis.Intervals ? found : found with { Estimate = Estimator.WithoutIntervals(found.Estimate) },
            Rate(epoch).Mean
        )
        {
            FirstRepeat = numbers.Count > 0 ? numbers[0] : 0,
            LastRepeat = numbers.Count > 0 ? numbers[^1] : 0,
            Discriminations = TrialAnalyses.Discriminations([epoch], workers),
        };
    }

    // Every estimate's bias depends on its repeats, so both sides get the same number of each stimulus.
    private Comparison Compare(Comparison named, Selection earlier, Selection later)
    {
        int[] sizes =
        [
            .. earlier
                .Shown.Zip(later.Shown, (a, b) => Math.Min(a.Repeats.Count, b.Repeats.Count))
                .Select(size => size < DecoderEstimator.FewestRepeats ? 0 : size),
        ];
        if (sizes.All(size => size == 0) || earlier.Units.Count == 0)
        {
            return named with { Summary = ComparisonSentence.TooFew };
        }

        var (from, to) = (Subsets(earlier, sizes), Subsets(later, sizes));
        Responses[] before = Array.ConvertAll(from, subset => subset.ToResponses()),
            after = Array.ConvertAll(to, subset => subset.ToResponses());
        Selection Common(Selection of) => of.Over([.. of.Shown.Where((_, s) => sizes[s] > 0)]);
        var (first, second) = (Rate(Common(earlier)), Rate(Common(later)));
        var half =
            StudentT.InvCDF(0, 1, from[0].Trials - from[0].Stimuli.Count, 0.975)
            * Math.Sqrt(first.Variance + second.Variance);
        var (change, difference) = (second.Mean - first.Mean, Difference(before, after));
        var (rate, repeats) = (new Measurement(change, change - half, change + half), from[0].Scarcest.Repeats.Count);
        Measurement Shown(Measurement of) => Analysis.Intervals ? of : of.Bare();
        return named with
        {
            Summary = ComparisonSentence.Of(difference, rate, first.Mean, repeats),
            Repeats = repeats,
            Information = Shown(difference.Information),
            NoiseSynergy = Shown(difference.NoiseSynergy),
            Rate = Shown(rate),
            RateMatched =
                Analysis.RateMatched && RateMatched(before, after) is var matched
                    ? new(Shown(matched.Information), Shown(matched.NoiseSynergy))
                    : null,
            Discriminations = Discriminations(from, to),
        };
    }

    private MethodEstimate Difference(Responses[] before, Responses[] after)
    {
        Answer[] Answers(Responses[] subsets) =>
            Array.ConvertAll(subsets, subset => cache.Estimate(subset, Options, workers).Answer!);
        return Differences.Of(Answers(before), Answers(after));
    }

    // Each unit loses spikes in the epoch where it fires more.
    private MethodEstimate RateMatched(Responses[] before, Responses[] after)
    {
        static double[] Means(Responses[] subsets) =>
            subsets.Aggregate(new double[subsets[0].Units], (sums, subset) =>
                [.. sums.Zip(subset.MeanResponses(), (sum, mean) => sum + mean / subsets.Length)]
            );
        static Responses[] Thinned(Responses[] subsets, double[] own, double[] other) =>
            Array.ConvertAll(subsets, subset => subset.Thinned([.. own.Zip(other, (a, b) => a > b ? b / a : 1)]));
        var (first, second) = (Means(before), Means(after));
        return Difference(Thinned(before, first, second), Thinned(after, second, first));
    }

    private Discrimination[] Discriminations(Selection[] from, Selection[] to)
    {
        Discrimination[][] Of(Selection[] subsets) =>
            Array.ConvertAll(subsets, subset => TrialAnalyses.Discriminations([subset], workers));
        var (before, after) = (Of(from), Of(to));
        Measurement? Change(int pair, Func<Discrimination, Measurement?> read) =>
            Differences.Of([.. before.Select(all => read(all[pair]))], [.. after.Select(all => read(all[pair]))]);
        return
        [
            .. before[0]
                .Select(
                    (first, pair) =>
                        first with
                        {
                            Accuracy = Change(pair, of => of.Accuracy),
                            ShuffledAccuracy = Change(pair, of => of.ShuffledAccuracy),
                            IndependentDecoderAccuracy = Change(pair, of => of.IndependentDecoderAccuracy),
                            DPrimeSquared = Change(pair, of => of.DPrimeSquared),
                            ShuffledDPrimeSquared = Change(pair, of => of.ShuffledDPrimeSquared),
                            DPrimeSquaredIsFloor = before.Concat(after).Any(all => all[pair].DPrimeSquaredIsFloor),
                        }
                ),
        ];
    }
}
