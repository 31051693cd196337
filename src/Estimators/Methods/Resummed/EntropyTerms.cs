namespace NoiseSynergy.Estimators.Resummed;

/// <summary>
/// The terms of one entropy's expansion, in nats. The last two are NaN where the correlation matrix is singular.
/// </summary>
internal readonly record struct EntropyTerms(
    double Zeroth,
    double SecondOrder,
    double Pairs,
    double Gaussian,
    double DoubleCounted
)
{
    /// <summary>What correlations add to the entropy of independent units (appendix B).</summary>
    public double Correlations => Pairs + Gaussian - DoubleCounted;

    public double Resummed => Zeroth + Correlations;

    public static EntropyTerms operator +(EntropyTerms a, EntropyTerms b) =>
        new(
            a.Zeroth + b.Zeroth,
            a.SecondOrder + b.SecondOrder,
            a.Pairs + b.Pairs,
            a.Gaussian + b.Gaussian,
            a.DoubleCounted + b.DoubleCounted
        );

    public static EntropyTerms operator -(EntropyTerms a, EntropyTerms b) => a + b * -1;

    public static EntropyTerms operator *(EntropyTerms a, double factor) =>
        new(a.Zeroth * factor, a.SecondOrder * factor, a.Pairs * factor, a.Gaussian * factor, a.DoubleCounted * factor);
}
