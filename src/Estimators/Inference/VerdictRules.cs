using NoiseSynergy.Estimators.Resummed;
using static System.FormattableString;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>Decides whether the resummed estimate can be believed, and says why.</summary>
internal static class VerdictRules
{
    /// <summary>With fewer repeats the bias corrections and the intervals are themselves unreliable.</summary>
    public const int FewestRepeats = 10;

    // With fewer repeats, the resummed estimate's own bias can be material even for weak correlations.
    private const int RepeatsToOutgrowBias = 40;

    // A material difference in information, as a share of the chain's. The chain itself may be off by 5%.
    private const double MaterialInformation = 0.08;

    // Synergy is a small difference of entropies, so it is allowed more. Near zero a share of it would mean nothing,
    // and a share of the information takes over.
    private const double MaterialSynergy = 0.25;
    private const double MaterialSynergyOfInformation = 0.03;

    // In bits. Keeps rounding from being material when there is no information at all.
    private const double Rounding = 1e-9;

    // A verdict is given after every repeat, so a difference has to be well beyond the 95% intervals to count.
    private const double BeyondIntervals = 1.4;

    // With intervals this many times a material difference, agreement may be luck.
    private const double TooWideToAgree = 2;

    /// <param name="estimate">With all its values and intervals.</param>
    /// <param name="faults">Null if the resummed estimate was not asked for.</param>
    public static (Verdict Verdict, string Reason) Decide(Estimate estimate, ExpansionFaults? faults)
    {
        var few = estimate.Repeats < FewestRepeats;
        if (estimate.Resummed is null && faults is not null)
        {
            return (few ? Verdict.TooFewRepeats : Verdict.OutOfRange, Singular(faults.SingularBins, estimate.Bins));
        }

        if (few)
        {
            var reason = Invariant($"Only {estimate.Repeats} repeats: estimates are unreliable below {FewestRepeats}.");
            return (Verdict.TooFewRepeats, reason);
        }

        if (estimate.Resummed is null)
        {
            return (Verdict.Unchecked, "The resummed estimate was not asked for, so there is nothing to check.");
        }

        if (faults?.BrokenBound is { } broken)
        {
            return (Verdict.OutOfRange, broken);
        }

        const string NotCompared =
            "The resummed estimate breaks no entropy bound, but has not been compared with the chain estimate.";
        return estimate.Chain is null
            ? (Verdict.Unchecked, NotCompared)
            : Compare(estimate.Resummed, estimate.Chain, estimate.Repeats);
    }

    private static string Singular(int singularBins, int bins) =>
        singularBins > 0
            ? Invariant($"The noise correlation matrix is singular in {singularBins} of {bins} bins, ")
                + "so the formula has no value. Use a shrinkage above 0."
            : "A correlation matrix is singular, so the formula has no value. Record more repeats, or use fewer units.";

    private static (Verdict Verdict, string Reason) Compare(MethodEstimate resummed, MethodEstimate chain, int repeats)
    {
        var size = Math.Abs(chain.Information.Value);
        var material = MaterialInformation * size + Rounding;
        var synergyFloor = MaterialSynergyOfInformation * size + Rounding;
        var materialSynergy = Math.Max(MaterialSynergy * Math.Abs(chain.NoiseSynergy.Value), synergyFloor);
        var information = new Difference("information", resummed.Information, chain.Information, material);
        var synergy = new Difference("noise synergy", resummed.NoiseSynergy, chain.NoiseSynergy, materialSynergy);

        if (information.IsClear || synergy.IsClear)
        {
            var caveat = repeats < RepeatsToOutgrowBias ? " With so few repeats, bias alone can do this." : "";
            return (Verdict.OutOfRange, (information.IsClear ? information : synergy).Sentence + caveat);
        }

        if (information.IsMaterial || synergy.IsMaterial || information.Noise > TooWideToAgree * material)
        {
            const string Uncertain =
                "The resummed and chain estimates are still too uncertain to tell whether they agree.";
            return (Verdict.TooFewRepeats, $"{Uncertain} Record more repeats.");
        }

        return (Verdict.Holds, "The resummed estimate breaks no entropy bound and agrees with the chain estimate.");
    }

    private sealed record Difference(string Quantity, Measurement Resummed, Measurement Chain, double Material)
    {
        public double Noise => double.Hypot(Resummed.HalfWidth ?? 0, Chain.HalfWidth ?? 0);

        public bool IsMaterial => Size > Material;

        public bool IsClear => IsMaterial && Size > BeyondIntervals * Noise;

        public string Sentence =>
            Invariant($"The resummed {Quantity} ({Resummed.Value:0.###} bits per bin) disagrees with the ")
            + Invariant($"chain's ({Chain.Value:0.###}), which does not assume weak correlations.");

        private double Size => Math.Abs(Resummed.Value - Chain.Value);
    }
}
