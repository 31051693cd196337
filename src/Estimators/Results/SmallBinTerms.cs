namespace NoiseSynergy.Estimators;

/// <summary>
/// The expansion of Panzeri et al. (1999) in the width of a bin, from the paper's appendix D, in bits per bin. It is
/// uncorrected for bias, and holds only while less than about one spike of the whole population falls in a bin.
/// </summary>
public sealed record SmallBinTerms
{
    /// <summary>What single spikes carry: t Iᵗ.</summary>
    public double FirstOrder { get; init; }

    /// <summary>The first second-order term: redundancy from similar tuning. It is never positive.</summary>
    public double StimulusCorrelation { get; init; }

    /// <summary>The second: how the mean noise correlation meets stimulus correlation.</summary>
    public double MeanNoiseCorrelation { get; init; }

    /// <summary>
    /// The third: what noise correlation carries by changing with the stimulus. It is never negative.
    /// </summary>
    public double StimulusDependentNoise { get; init; }

    /// <summary>The sum of the four terms.</summary>
    public double Information => FirstOrder + StimulusCorrelation + MeanNoiseCorrelation + StimulusDependentNoise;
}
