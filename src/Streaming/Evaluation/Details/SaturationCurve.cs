using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation.Details;

/// <summary>The information against the number of units or, for a pair of stimuli, their d′².</summary>
internal sealed record SaturationCurve(StimulusPair? Pair, Saturation Curve)
{
    /// <summary>The information's first, and then one for each discrimination of two single stimuli.</summary>
    public static SaturationCurve[] Of(Selection selection, IEnumerable<StimulusPair> pairs, Workers workers)
    {
        var config = selection.Source.SetUp;
        var ofPairs =
            from pair in pairs
            where pair.Fault(config.Stimuli) is null && pair.IsOfTwoStimuli(config)
            let sides = TrialAnalyses
                .Side(selection, pair.First)
                .Concat(TrialAnalyses.Side(selection, pair.Second))
                .ToArray()
            where sides.Count(trials => trials.Length >= FisherInformation.FewestTrials) == 2
            select new SaturationCurve(pair, Saturation.OfDPrimeSquared(sides[0], sides[1], workers));
        return [new(null, Saturation.OfInformation(selection.ToResponses(), workers)), .. ofPairs];
    }
}
