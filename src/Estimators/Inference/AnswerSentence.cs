using NoiseSynergy.Estimators.Decoding;
using static System.FormattableString;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>Says in one sentence what an answer means, and why its interval is wide if it is.</summary>
internal static class AnswerSentence
{
    // An effect below this share of the information is not worth more repeats to resolve.
    private const double SmallEffect = 0.05;

    // Beyond this, a percentage of what independent units would carry says nothing.
    private const double LargestShare = 5;

    // More than any preparation lasts for.
    private const int MostRepeats = 10_000;

    /// <param name="answer">With its intervals.</param>
    /// <param name="estimate">What it answers for.</param>
    /// <param name="findings">What the intervals were made from.</param>
    public static string Of(Answer answer, Estimate estimate, DecoderFindings findings)
    {
        return estimate.Repeats < VerdictRules.FewestRepeats
            ? Invariant($"Cannot tell yet; at least {More(VerdictRules.FewestRepeats - estimate.Repeats)}.")
            : $"{Effect(answer, estimate)}{Drift(answer, estimate)}{Caveat(answer, estimate, findings)}.";
    }

    private static string More(double repeats) => Invariant($"{repeats:0} more repeat{(repeats == 1 ? "" : "s")}");

    private static string Effect(Answer answer, Estimate estimate)
    {
        var (synergy, low, high) = (
            answer.NoiseSynergy.Value,
            answer.NoiseSynergy.Low!.Value,
            answer.NoiseSynergy.High!.Value
        );
        var without = answer.Information.Value - synergy;
        double Percent(double bits) => 100 * Math.Abs(bits) / without;

        if (high < 0)
        {
            var range = Invariant($"{Math.Floor(Percent(high))} to {Math.Min(100, Math.Ceiling(Percent(low)))}%");
            return Invariant($"Correlations cost {Percent(synergy):0}% of the information ({range})");
        }

        if (low > 0)
        {
            var range = Invariant($"{Math.Floor(Percent(low))} to {Math.Ceiling(Percent(high))}%");
            return synergy > LargestShare * without
                ? "Correlations carry nearly all of the information"
                : Invariant($"Correlations add {Percent(synergy):0}% to the information ({range})");
        }

        if (answer.Information.Low <= 0 && answer.Floor <= 0)
        {
            return "No information about the stimulus shows so far";
        }

        if (estimate.Units == 1)
        {
            return "One unit has no noise correlations";
        }

        var largest = Math.Max(-low, high);
        if (largest <= SmallEffect * without)
        {
            return Invariant(
                $"Correlations change the information by less than {Math.Max(1, Math.Ceiling(Percent(largest)))}%"
            );
        }

        // Either the interval clears zero or it shows the effect to be small. Its width falls with the root of the
        // repeats.
        var resolved = Math.Max(Math.Abs(synergy), SmallEffect * without - Math.Abs(synergy));
        var more = Math.Max(1, estimate.Repeats * (Math.Pow((high - low) / 2 / resolved, 2) - 1));
        return more > MostRepeats
            ? "Cannot tell with any practical number of repeats"
            : $"Cannot tell yet; about {More(10 * Math.Ceiling(more / 10))}";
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
        return width > SmallEffect * size && answer.Information.Low > 0 && DecoderIntervals.IsMostlyBias(findings)
            ? "; the interval is wide because these repeats are too few to learn the correlations fully"
            : "";
    }
}
