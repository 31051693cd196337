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

    // A material difference in information, as a share of the other estimate's.
    private const double MaterialInformation = 0.05;

    // Synergy is a small difference of entropies, so it is allowed more. While it may be zero, a share of it would mean
    // nothing, and a share of the information takes over.
    private const double MaterialSynergy = 0.15;
    private const double MaterialSynergyOfInformation = 0.02;

    // In bits. With hardly any information, smaller differences than this mislead nobody.
    private const double LeastMaterial = 0.01;

    // With intervals this many times a material difference, agreement may be luck.
    private const double TooWideToAgree = 2;

    /// <summary>The estimate with what <see cref="Decide"/> says of it.</summary>
    public static Estimate Judged(Estimate estimate, ExpansionFaults? faults, bool counts = false)
    {
        var (verdict, reason) = Decide(estimate, faults, counts);
        return estimate with { Verdict = verdict, Reason = reason };
    }

    /// <param name="estimate">With all its values and intervals.</param>
    /// <param name="faults">Null if the resummed estimate was not asked for.</param>
    /// <param name="counts">The responses are spike counts.</param>
    public static (Verdict Verdict, string Reason) Decide(
        Estimate estimate,
        ExpansionFaults? faults,
        bool counts = false
    )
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
            return (
                Verdict.Unchecked,
                counts
                    ? "Only the decoder takes counts: the other methods are defined for responses of 0 or 1."
                    : "The resummed estimate was not asked for, so there is nothing to check."
            );
        }

        if (faults?.BrokenBound is { } broken)
        {
            return (Verdict.OutOfRange, broken);
        }

        if (estimate.Decoder is { } decoder)
        {
            return Compare(estimate.Resummed, decoder, "decoder", estimate.Repeats);
        }

        // Only the rough estimates of figures have a chain and no decoder.
        return estimate.Chain is { } chain
            ? Compare(estimate.Resummed, chain, "chain", estimate.Repeats)
            : (
                Verdict.Unchecked,
                "The resummed estimate breaks no entropy bound, but has not been compared with the decoder's."
            );
    }

    private static string Singular(int singularBins, int bins) =>
        singularBins > 0
            ? Invariant($"The noise correlation matrix is singular in {singularBins} of {bins} bins, ")
                + "so the formula has no value. Use a shrinkage above 0."
            : "A correlation matrix is singular, so the formula has no value. Record more repeats, or use fewer units.";

    private static (Verdict Verdict, string Reason) Compare(
        MethodEstimate resummed,
        MethodEstimate other,
        string name,
        int repeats
    )
    {
        var size = Math.Abs(other.Information.Value);
        var material = Math.Max(MaterialInformation * size, LeastMaterial);
        var ofSynergy = Math.Max(MaterialSynergy * Math.Abs(other.NoiseSynergy.Value), LeastMaterial);
        var nearZero = Math.Max(ofSynergy, MaterialSynergyOfInformation * size);
        Difference[] differences =
        [
            new("information", resummed.Information, other.Information, material, material),
            new(
                "noise synergy",
                resummed.NoiseSynergy,
                other.NoiseSynergy,
                other.NoiseSynergy.ExcludesZero ? ofSynergy : nearZero,
                nearZero
            ),
        ];

        if (Array.Find(differences, difference => difference.IsClear) is { } clear)
        {
            var caveat = repeats < RepeatsToOutgrowBias ? " With so few repeats, bias alone can do this." : "";
            return (Verdict.OutOfRange, clear.Sentence(name) + caveat);
        }

        return differences.Any(difference => difference.IsMaterial || difference.IsVague)
            ? (
                Verdict.TooFewRepeats,
                $"The resummed and {name} estimates are still too uncertain to tell whether they agree. "
                    + $"Record more repeats."
            )
            : (Verdict.Holds, $"The resummed estimate breaks no entropy bound and agrees with the {name} estimate.");
    }

    private sealed record Difference(
        string Quantity,
        Measurement Resummed,
        Measurement Other,
        double Material,
        double Resolution
    )
    {
        public bool IsMaterial => Size > Material;

        public bool IsClear => IsMaterial && Size > double.Hypot(Resummed.HalfWidth ?? 0, Other.HalfWidth ?? 0);

        // The resummed interval is left out, so that a value holds or not whether intervals are asked for or not.
        public bool IsVague => Other.HalfWidth > TooWideToAgree * Resolution;

        private double Size => Math.Abs(Resummed.Value - Other.Value);

        public string Sentence(string name) =>
            Invariant($"The resummed {Quantity} ({Resummed.Value:0.###} bits per bin) disagrees with the ")
            + Invariant($"{name}'s ({Other.Value:0.###}), which does not assume weak correlations.");
    }
}
