using MathNet.Numerics.Distributions;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>The later side less the earlier.</summary>
internal sealed record Contrast(Side From, Side To, ValueList<StimulusPair> Pairs, bool Intervals, bool RateMatched)
    : Node<Comparison>
{
    // Of the longer side. More would narrow the interval by under 6%.
    private const int MostSubsets = 4;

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

    // Every estimate's bias depends on its repeats, so both sides get the same number of each stimulus.
    protected override Comparison Compute(Computation computation)
    {
        var (earlier, later, named) = (From.Of, To.Of, new Comparison(From.Of.Population, From.Name, To.Name, ""));
        int[] sizes =
        [
            .. earlier
                .Shown.Zip(later.Shown, (a, b) => Math.Min(a.Repeats.Count, b.Repeats.Count))
                .Select(size => size < DecoderSettings.FewestRepeats ? 0 : size),
        ];
        if (sizes.All(size => size == 0) || earlier.Units.Count == 0)
        {
            return named with { Summary = ComparisonSentence.TooFew };
        }

        var (from, to) = (Subsets(earlier, sizes), Subsets(later, sizes));
        Answer[] Answers(Selection[] subsets) =>
            Array.ConvertAll(subsets, subset => computation.Read(new Fit(subset, Side.Options)).Estimate.Answer!);
        Selection Common(Selection of) => of.Over([.. of.Shown.Where((_, s) => sizes[s] > 0)]);
        var (first, second) = (Side.Rate(Common(earlier)), Side.Rate(Common(later)));
        var half =
            StudentT.InvCDF(0, 1, from[0].Trials - from[0].Stimuli.Count, 0.975)
            * Math.Sqrt(first.Variance + second.Variance);
        var (before, after, repeats) = (Answers(from), Answers(to), from[0].Scarcest.Repeats.Count);
        var (change, difference, anytime) = (
            second.Mean - first.Mean,
            Differences.Of(before, after),
            Differences.Anytime(before, after, repeats)
        );
        Measurement Rate(double times) => new(change, change - times * half, change + times * half);
        Measurement Shown(Measurement of) => Intervals ? of : of.Bare();
        return named with
        {
            Summary = ComparisonSentence.Of(difference, Rate(1), first.Mean, repeats),
            AnytimeSummary = ComparisonSentence.Of(
                anytime,
                Rate(ConfidenceSequence.Widening(repeats)),
                first.Mean,
                repeats
            ),
            Anytime = Intervals ? anytime : null,
            Repeats = repeats,
            Earlier = computation.Read(new Fit(from[0], Side.Options)),
            Information = Shown(difference.Information),
            NoiseSynergy = Shown(difference.NoiseSynergy),
            Rate = Shown(Rate(1)),
            RateMatched =
                RateMatched && computation.Read(new MatchedRates(new(from), new(to))) is var matched
                    ? new(Shown(matched.Information), Shown(matched.NoiseSynergy))
                    : null,
            Discriminations = [.. Pairs.Select(pair => Change(pair, from, to, computation))],
        };
    }

    private Discrimination Change(StimulusPair pair, Selection[] from, Selection[] to, Computation computation)
    {
        Discrimination[] Of(Selection[] subsets) =>
            Array.ConvertAll(subsets, subset => computation.Read(new Discriminability(subset, pair, Intervals)));
        var (before, after) = (Of(from), Of(to));
        Measurement? In(Func<Discrimination, Measurement?> read) =>
            Differences.Of([.. before.Select(read)], [.. after.Select(read)]);
        return before[0] with
        {
            Accuracy = In(of => of.Accuracy),
            ShuffledAccuracy = In(of => of.ShuffledAccuracy),
            IndependentDecoderAccuracy = In(of => of.IndependentDecoderAccuracy),
            DPrimeSquared = In(of => of.DPrimeSquared),
            ShuffledDPrimeSquared = In(of => of.ShuffledDPrimeSquared),
            DPrimeSquaredIsFloor = before.Concat(after).Any(each => each.DPrimeSquaredIsFloor),
        };
    }

    /// <summary>The difference once each unit has lost spikes on the side where it fires more.</summary>
    private sealed record MatchedRates(ValueList<Selection> From, ValueList<Selection> To) : Node<MethodEstimate>
    {
        protected override MethodEstimate Compute(Computation computation)
        {
            static double[] Means(Responses[] subsets) =>
                subsets.Aggregate(new double[subsets[0].Units], (sums, subset) =>
                    [.. sums.Zip(subset.MeanResponses(), (sum, mean) => sum + mean / subsets.Length)]
                );
            Answer[] Thinned(Responses[] subsets, double[] own, double[] other) =>
                Array.ConvertAll(subsets, subset =>
                    Estimator
                        .Estimate(
                            subset.Thinned([.. own.Zip(other, (a, b) => a > b ? b / a : 1)], computation.Workers),
                            Side.Options,
                            computation.Workers
                        )
                        .Answer!
                );
            Responses[] before = [.. From.Select(subset => subset.ToResponses())],
                after = [.. To.Select(subset => subset.ToResponses())];
            var (first, second) = (Means(before), Means(after));
            return Differences.Of(Thinned(before, first, second), Thinned(after, second, first));
        }
    }
}
