namespace NoiseSynergy.Estimators;

/// <summary>The information in bits per bin, corrected for bias as in the paper's appendix C.</summary>
public sealed record PaperEstimate
{
    /// <summary>The second-order value, less the bias of a pairwise maximum-entropy model.</summary>
    public double SecondOrder { get; init; }

    /// <summary>The resummed value, less the same bias. Null if a correlation matrix is singular.</summary>
    public double? Resummed { get; init; }

    /// <summary>The histogram value, less a bias measured by shuffling. Null for more than 12 units.</summary>
    public double? Direct { get; init; }
}
