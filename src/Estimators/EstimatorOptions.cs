namespace NoiseSynergy.Estimators;

/// <summary>What to estimate, and how.</summary>
public sealed record EstimatorOptions
{
    /// <summary>
    /// λ, from 0 to 1: noise correlations are multiplied by 1 − λ in the Gaussian and double-counted terms. Null means
    /// 1/√repeats. Zero gives the paper's literal formula, which has no value if any bin is singular.
    /// </summary>
    public double? Shrinkage { get; init; }
}
