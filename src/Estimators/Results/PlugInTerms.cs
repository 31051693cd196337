namespace NoiseSynergy.Estimators;

/// <summary>
/// The terms of the information's expansion, uncorrected, in bits per bin. Those that need a determinant are null when
/// a correlation matrix is singular.
/// </summary>
public sealed record PlugInTerms
{
    /// <summary>The sum of what each unit carries alone.</summary>
    public double Zeroth { get; init; }

    /// <summary>The second-order correction to <see cref="Zeroth"/>.</summary>
    public double SecondOrder { get; init; }

    /// <summary>The sum of what each pair adds, taken in isolation.</summary>
    public double Pairs { get; init; }

    /// <summary>What correlations would add if all fluctuations were Gaussian.</summary>
    public double? Gaussian { get; init; }

    /// <summary>What both <see cref="Pairs"/> and <see cref="Gaussian"/> contain.</summary>
    public double? DoubleCounted { get; init; }

    /// <summary>Zeroth + pairs + Gaussian − double-counted.</summary>
    public double? Information { get; init; }

    /// <summary>The resummed noise synergy.</summary>
    public double? NoiseSynergy { get; init; }

    /// <summary>The noise synergy at second order.</summary>
    public double SecondOrderSynergy { get; init; }
}
