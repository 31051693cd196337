using NoiseSynergy.Estimators;

namespace NoiseSynergy.Streaming.Model;

/// <summary>Whether the experimenter has what they asked for. It is only advice, and stops nothing.</summary>
internal sealed record Stop(bool Reached, string Summary)
{
    /// <summary>The rule that waits for the synergy's sign. Any other is a <see cref="Precision"/>.</summary>
    public const string Sign = "sign";

    public static bool IsRule(string text) => text == Sign || Precision.Parse(text) is { Value: > 0 and < 1e9 };

    /// <summary>By the intervals that hold at all looks, of the newest answer if there is one.</summary>
    public static Stop? Of(string rule, PopulationEstimate? answered, string? caution)
    {
        var (answer, precision) = (answered?.Estimate.Answer?.WhileRunning(), Precision.Parse(rule));
        var reached = precision is null
            ? answer?.Claim is Claim.Help or Claim.Hurt
            : answer is { Claim: not Claim.TooFewRepeats, Anytime: var (information, synergy) }
                && Math.Max(information.HalfWidth!.Value, synergy.HalfWidth!.Value)
                    < precision.BitsPerBin(information.Value, answered!.BinSeconds);
        var (subject, state) = precision is null
            ? ("the sign of the synergy is", "settled")
            : ("the intervals are", $"within ±{precision}");
        return rule.Length == 0 ? null
            : reached ? new(true, $"You can stop: {subject} {state}, for all looks together. {caution}".TrimEnd())
            : new(false, $"Too soon to stop: {subject} not {state}.");
    }
}
