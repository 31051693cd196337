namespace NoiseSynergy.Estimators;

/// <summary>What to estimate, and how.</summary>
public sealed record EstimatorOptions
{
    /// <summary>The estimators to run.</summary>
    public Methods Methods { get; init; } = Methods.Resummed | Methods.Chain | Methods.Decoder;

    /// <summary>Whether to give 95% intervals, which take about ten times as long as the values.</summary>
    public bool Intervals { get; init; } = true;

    /// <summary>
    /// λ, from 0 to 1: noise correlations are multiplied by 1 − λ in the Gaussian and double-counted terms. Null means
    /// 1/√repeats. Zero gives the paper's literal formula, which has no value if any bin is singular.
    /// </summary>
    public double? Shrinkage { get; init; }

    /// <summary>Fewer shuffles and splits, for the many points of a curve.</summary>
    internal bool Rough { get; init; }

    internal bool Halves { get; init; } = true;

    /// <summary>
    /// The resummed and chain methods together have always asked for a verdict, and that needs the decoder. The many
    /// rough estimates of a figure go without.
    /// </summary>
    internal EstimatorOptions WithImpliedMethods() =>
        Methods.HasFlag(Methods.Resummed | Methods.Chain) && !Rough
            ? this with
            {
                Methods = Methods | Methods.Decoder,
            }
            : this;
}
