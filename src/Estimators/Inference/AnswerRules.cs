using NoiseSynergy.Estimators.Decoding;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>Makes the one answer from the decoder's findings.</summary>
internal static class AnswerRules
{
    /// <summary>An effect below this share of the information is not worth more repeats to resolve.</summary>
    public const double SmallEffect = 0.05;

    // From this share of the ceiling on, over a third of any change in the responses no longer shows in the
    // information.
    private const double NearCeiling = 0.8;

    // A slow synergy is material from this many bits, and this share of the whole.
    private const double LeastSlow = 0.01,
        LeastSlowShare = 0.1;

    /// <summary>For an estimate that was made without the decoder.</summary>
    public static Estimate WithDecoder(Estimate estimate, DecoderFindings findings)
    {
        estimate = estimate with { Decoder = new DecoderIntervals(findings).Of(estimate.Bins) };
        var open = estimate.Verdict == Verdict.Unchecked;
        return Answered(open ? VerdictRules.Judged(estimate, faults: null, findings.HasCounts) : estimate, findings);
    }

    /// <param name="estimate">With its verdict, and the decoder's intervals.</param>
    /// <param name="findings">What those were made from.</param>
    public static Estimate Answered(Estimate estimate, DecoderFindings findings)
    {
        var (decoder, ceiling) = (estimate.Decoder!, Math.Log2(estimate.Bins));
        var floor = findings.Floor * PointEstimate.BitsPerNat;
        Soundness.CheckFit(findings.Information.Mean * PointEstimate.BitsPerNat, floor, decoder.Information);

        var ((information, synergy), intervals) = (decoder, new DecoderIntervals(findings));
        var greater = information.Value + Math.Max(0, -synergy.Value);
        var informative = intervals.ShowsInformation(information);
        var (slow, fast) = intervals.Split(synergy);
        (slow, fast) = informative ? (slow, fast) : (slow.WithZero(), fast.WithZero());
        var chance = intervals.Chance;
        var answer = new Answer
        {
            Information = information,
            NoiseSynergy = synergy,
            Method = "decoder",
            Floor = Math.Clamp(floor, 0, information.Value),
            Ceiling = ceiling,
            Summary = "",
            Claim =
                estimate.Repeats < VerdictRules.FewestRepeats ? Claim.TooFewRepeats
                : !informative ? Claim.NoInformation
                : findings.Units == 1 ? Claim.OneUnit
                : EffectOf(synergy, information.Value),
            NearCeiling = informative && greater > NearCeiling * Math.Log2(findings.Bins),
            SmallerGroup = SmallerGroup(estimate.Units, ceiling, findings),
            Drifts =
                slow.ExcludesZero
                && Math.Abs(slow.Value) >= Math.Max(LeastSlow, LeastSlowShare * Math.Abs(synergy.Value)),
            Chance = (chance.Information * PointEstimate.BitsPerNat, chance.Synergy * PointEstimate.BitsPerNat),
        };
        estimate = estimate with { SlowSynergy = slow, FastSynergy = fast };
        var watched = AtAllLooks(answer, estimate.Repeats);
        return estimate with
        {
            Answer = answer with
            {
                Summary = AnswerSentence.Of(answer, estimate, findings),
                Anytime = new(watched.Information, watched.NoiseSynergy),
                AnytimeClaim = (watched.Claim, AnswerSentence.Of(watched, estimate, findings)),
            },
        };
    }

    // Without information there is no synergy, so a sign needs the information to show too.
    private static Answer AtAllLooks(Answer once, int repeats)
    {
        var information = ConfidenceSequence.Widened(
            once.Information,
            once.Chance.Information,
            repeats,
            0,
            once.Ceiling
        );
        var synergy = ConfidenceSequence.Widened(
            once.NoiseSynergy,
            once.Chance.Synergy,
            repeats,
            -once.Ceiling,
            once.Ceiling
        );
        synergy = information.Low > 0 ? synergy : synergy.WithZero();
        return once with
        {
            Information = information,
            NoiseSynergy = synergy,
            Claim = once.Claim is Claim.Help or Claim.Hurt or Claim.Negligible
                ? EffectOf(synergy, information.Value)
                : once.Claim,
        };
    }

    private static Claim EffectOf(Measurement synergy, double information) =>
        synergy.Low > 0 ? Claim.Help
        : synergy.High < 0 ? Claim.Hurt
        : Math.Max(-synergy.Low!.Value, synergy.High!.Value) <= SmallEffect * (information - synergy.Value)
            ? Claim.Negligible
        : Claim.Undecided;

    // So many units that, even with no redundancy between them, they would fill only this share of the ceiling.
    private static int SmallerGroup(int units, double ceiling, DecoderFindings findings)
    {
        var alone = findings.SingleUnits * PointEstimate.BitsPerNat;
        var share = Math.Min(0.5, NearCeiling * ceiling / Math.Max(alone, double.Epsilon));
        return Math.Max(1, (int)(units * share));
    }
}
