namespace NoiseSynergy.Estimators;

/// <summary>
/// The one information and noise synergy to report, in bits per bin, for the stimulus values that were shown. Unlike
/// those of single methods, its 95% intervals allow for bias as well as noise.
/// </summary>
public sealed record Answer
{
    /// <summary>From 0 to <see cref="Ceiling"/>.</summary>
    public required Measurement Information { get; init; }

    /// <summary>The information less what it would be without noise correlations. Positive if they help.</summary>
    public required Measurement NoiseSynergy { get; init; }

    /// <summary>Whose values these are: "decoder". More names may be added.</summary>
    public required string Method { get; init; }

    /// <summary>
    /// A lower bound on the information whatever the correlations are, from a decoder's score on held-out repeats.
    /// </summary>
    public required double Floor { get; init; }

    /// <summary>log₂ of the number of stimulus values, which no information can exceed.</summary>
    public required double Ceiling { get; init; }

    /// <summary>One plain sentence, such as "Correlations cost 21% of the information (15 to 27%)."</summary>
    public required string Summary { get; init; }

    /// <summary>
    /// Live, how many of the newest trials came after the decoder was fitted and only moved its values. 0 once it has
    /// been fitted to all.
    /// </summary>
    public int CarriedTrials { get; init; }

    /// <summary>
    /// The same values, with intervals that hold after every repeat together. They are the ones to go by while looking
    /// at a running experiment, or after stopping one for what it showed. Null without intervals.
    /// </summary>
    public MethodEstimate? Anytime { get; init; }

    /// <summary>Only if it was asked for.</summary>
    internal SelfCheck? SelfCheck { get; init; }

    /// <summary>What <see cref="Anytime"/> supports, if that can differ.</summary>
    internal (Claim Claim, string Summary)? AnytimeClaim { get; init; }

    /// <summary>What the intervals support. Every sentence and tile follows from it.</summary>
    internal Claim Claim { get; init; }

    /// <summary>The information is so near the ceiling that the synergy is squeezed towards zero.</summary>
    internal bool NearCeiling { get; init; }

    /// <summary>Near the ceiling: about how many of these units would stay clear of it.</summary>
    internal int SmallerGroup { get; init; }

    /// <summary>Drift between repeats makes a material part of the synergy.</summary>
    internal bool Drifts { get; init; }

    /// <summary>The parts of the two half-widths that are chance, and not bias.</summary>
    internal (double Information, double Synergy) Chance { get; init; }

    /// <summary>Claiming only what holds for someone who keeps looking.</summary>
    internal Answer WhileRunning() =>
        AnytimeClaim is var (claim, summary) ? this with { Claim = claim, Summary = summary } : this;
}
