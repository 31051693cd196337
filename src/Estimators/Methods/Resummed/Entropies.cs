namespace NoiseSynergy.Estimators.Resummed;

/// <summary>The three entropies that information and noise synergy are differences of, in nats.</summary>
/// <param name="Total">Of the responses over all stimulus values.</param>
/// <param name="Independent">The total entropy that the same units would have without noise correlations.</param>
/// <param name="Noise">Of the responses to one stimulus value, averaged over values.</param>
internal readonly record struct Entropies(EntropyTerms Total, EntropyTerms Independent, EntropyTerms Noise)
{
    public EntropyTerms Information => Total - Noise;

    /// <summary>I_CI, the information without noise correlations.</summary>
    public double IndependentInformation => Independent.Resummed - Noise.Zeroth;

    public double NoiseSynergy => Total.Correlations - Independent.Correlations - Noise.Correlations;

    public double SecondOrderSynergy => Total.SecondOrder - Independent.SecondOrder - Noise.SecondOrder;
}
