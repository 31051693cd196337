using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Decoding;
using NoiseSynergy.Estimators.Inference;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Says in one sentence what changed between two epochs.</summary>
internal static class ComparisonSentence
{
    // A smaller change of rate explains little of any other.
    private const double LeastRateChange = 0.05;

    public static string TooFew { get; } =
        Invariant($"Cannot compare yet; each epoch needs {DecoderSettings.FewestRepeats} repeats of a stimulus.");

    public static string Of(MethodEstimate change, Measurement rate, double earlierRate, int repeats)
    {
        if (repeats < VerdictRules.FewestRepeats)
        {
            return Invariant($"Cannot tell yet; each epoch needs {VerdictRules.FewestRepeats} repeats.");
        }

        static string Moved(Measurement of) =>
            !of.ExcludesZero ? "shows no change"
            : of.Value > 0 ? "rose"
            : "fell";
        var firing =
            !rate.ExcludesZero || Math.Abs(rate.Value) < LeastRateChange * earlierRate ? ""
            : earlierRate > 0 ? Invariant($"; firing {Moved(rate)} by {100 * Math.Abs(rate.Value) / earlierRate:0}%")
            : "; firing began";
        return change.Information.ExcludesZero || change.NoiseSynergy.ExcludesZero
            ? $"The information {Moved(change.Information)}, "
                + $"and the noise synergy {Moved(change.NoiseSynergy)}{firing}."
            : $"No change shows in the information or the noise synergy{firing}.";
    }
}
