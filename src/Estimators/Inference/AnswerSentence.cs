using NoiseSynergy.Estimators.Decoding;
using static System.FormattableString;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>Says in one sentence what an answer means, and why its interval is wide if it is.</summary>
internal static class AnswerSentence
{
    // Beyond this, a percentage of what independent units would carry says nothing.
    private const double LargestShare = 5;

    /// <param name="answer">With its intervals.</param>
    /// <param name="estimate">What it answers for.</param>
    /// <param name="findings">What the intervals were made from.</param>
    public static string Of(Answer answer, Estimate estimate, DecoderFindings findings) =>
        answer.Claim switch
        {
            Claim.TooFewRepeats => Invariant($"Cannot tell yet, from under {VerdictRules.FewestRepeats} repeats."),
            Claim.NoInformation => "No information about the stimulus shows so far.",
            _ => $"{Effect(answer)}{Drift(answer, estimate)}{Caveat(answer, estimate, findings)}.",
        };

    private static string Effect(Answer answer)
    {
        var (synergy, low, high) = (
            answer.NoiseSynergy.Value,
            answer.NoiseSynergy.Low!.Value,
            answer.NoiseSynergy.High!.Value
        );
        var without = answer.Information.Value - synergy;
        double Percent(double bits) => 100 * Math.Abs(bits) / without;
        string Range(double least, double most) => Invariant($"({Math.Floor(least)} to {Math.Ceiling(most)}%)");

        return answer.Claim switch
        {
            Claim.OneUnit => "One unit has no noise correlations",
            Claim.Hurt => Invariant($"Correlations cost {Percent(synergy):0}% of the information ")
                + Range(Percent(high), Math.Min(100, Percent(low))),
            Claim.Help when synergy > LargestShare * without => "Correlations carry nearly all of the information",
            Claim.Help => Invariant($"Correlations add {Percent(synergy):0}% to the information ")
                + Range(Percent(low), Percent(high)),
            Claim.Negligible => "Correlations change the information by less than "
                + Invariant($"{Math.Max(1, Math.Ceiling(Percent(Math.Max(-low, high))))}%"),
            _ => "Cannot tell yet whether correlations help or hurt",
        };
    }

    private static string Drift(Answer answer, Estimate estimate)
    {
        var (slow, without) = (estimate.SlowSynergy!.Value, answer.Information.Value - answer.NoiseSynergy.Value);
        var verb = slow < 0 ? "costs" : "adds";
        return !answer.Drifts ? ""
            : Math.Abs(slow) > without ? "; much of that is slow drift between repeats"
            : Invariant($"; slow drift between repeats alone {verb} {100 * Math.Abs(slow) / without:0}%");
    }

    private static string Caveat(Answer answer, Estimate estimate, DecoderFindings findings)
    {
        if (answer.NearCeiling)
        {
            var ceiling = Math.Log2(findings.Bins);
            return Invariant($"; near the ceiling of {ceiling:0.#} bits, any effect is squeezed towards zero");
        }

        if (findings.Bins < estimate.Bins)
        {
            return Invariant($"; the interval allows for decoding only {findings.Bins} of the {estimate.Bins} bins");
        }

        var width = (answer.NoiseSynergy.High - answer.NoiseSynergy.Low) / 2;
        var size = answer.Information.Value + Math.Max(0, -answer.NoiseSynergy.Value);
        return width > AnswerRules.SmallEffect * size && new DecoderIntervals(findings).IsMostlyBias
            ? "; the interval is wide because these repeats are too few to learn the correlations fully"
            : "";
    }
}
