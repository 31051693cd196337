using NoiseSynergy.Estimators.Resummed;
using static System.FormattableString;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>Decides whether the resummed estimate can be believed, and says why.</summary>
internal static class Judge
{
    /// <summary>With fewer repeats the bias corrections and the intervals are themselves unreliable.</summary>
    public const int FewestRepeats = 10;

    // What counts as a material difference. Information: this share of the chain's. Synergy: the larger of the other
    // two.
    private const double OfInformation = 0.08;
    private const double OfSynergy = 0.25;
    private const double SynergyFloorOfInformation = 0.03;

    // A verdict is given after every repeat, so a difference has to be well beyond the 95% intervals to count.
    private const double BeyondIntervals = 1.4;

    public static (Verdict Verdict, string Reason) Decide(Estimate estimate, Evidence evidence, Methods methods)
    {
        var few = estimate.Repeats < FewestRepeats;
        if (estimate.Resummed is null && methods.HasFlag(Methods.Resummed))
        {
            return (
                few ? Verdict.TooFewRepeats : Verdict.OutOfRange,
                evidence.SingularBins > 0
                    ? Invariant($"The noise correlation matrix is singular in {evidence.SingularBins} of ")
                        + Invariant($"{estimate.Bins} bins, so the formula has no value. Use a shrinkage above 0.")
                    : "A correlation matrix is singular, so the formula has no value. "
                        + "Record more repeats, or use fewer units."
            );
        }

        return few
                ? (
                    Verdict.TooFewRepeats,
                    Invariant($"Only {estimate.Repeats} repeats: estimates are unreliable below {FewestRepeats}.")
                )
            : estimate.Resummed is null
                ? (Verdict.Unchecked, "The resummed estimate was not asked for, so there is nothing to check.")
            : EntropyBounds.Broken(evidence.LowBias, evidence.Resummed) is { } broken ? (Verdict.OutOfRange, broken)
            : estimate.Chain is null
                ? (
                    Verdict.Unchecked,
                    "The resummed estimate breaks no entropy bound, but has not been compared with the chain estimate."
                )
            : Compare(estimate.Resummed, estimate.Chain, estimate.Repeats);
    }

    private static (Verdict Verdict, string Reason) Compare(MethodEstimate resummed, MethodEstimate chain, int repeats)
    {
        var size = Math.Abs(chain.Information.Value);
        var material = OfInformation * size + 1e-9;
        var materialSynergy = Math.Max(
            OfSynergy * Math.Abs(chain.NoiseSynergy.Value),
            SynergyFloorOfInformation * size + 1e-9
        );
        var (information, informationNoise) = Difference(resummed.Information, chain.Information);
        var (synergy, synergyNoise) = Difference(resummed.NoiseSynergy, chain.NoiseSynergy);
        string Disagree(string quantity, Measurement first, Measurement second) =>
            Invariant($"The resummed {quantity} ({first.Value:0.###} bits per bin) disagrees with the ")
            + Invariant($"chain's ({second.Value:0.###}), which does not assume weak correlations.")
            + (repeats < 40 ? " With so few repeats, bias alone can do this." : "");

        return information > Math.Max(material, BeyondIntervals * informationNoise)
                ? (Verdict.OutOfRange, Disagree("information", resummed.Information, chain.Information))
            : synergy > Math.Max(materialSynergy, BeyondIntervals * synergyNoise)
                ? (Verdict.OutOfRange, Disagree("noise synergy", resummed.NoiseSynergy, chain.NoiseSynergy))
            : information > material || synergy > materialSynergy || informationNoise > 2 * material
                ? (
                    Verdict.TooFewRepeats,
                    "The resummed and chain estimates are still too uncertain to tell whether they agree. "
                        + "Record more repeats."
                )
            : (Verdict.Holds, "The resummed estimate breaks no entropy bound and agrees with the chain estimate.");
    }

    private static (double Size, double Noise) Difference(Measurement a, Measurement b) =>
        (Math.Abs(a.Value - b.Value), double.Hypot(a.HalfWidth ?? 0, b.HalfWidth ?? 0));
}
