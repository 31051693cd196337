namespace NoiseSynergy.Estimators.Decoding;

/// <summary>The estimate that assumes neither weak nor constant correlations, and that the answer rests on.</summary>
internal sealed class DecoderMethod : IMethod
{
    public Methods Flag => Methods.Decoder;

    public bool MeasuresSynergy => true;

    public bool UsesSplitHalves => false;

    /// <summary>Null with too few repeats.</summary>
    public static DecoderEstimator? Estimator(MethodInput input, DecoderEstimator? earlier = null) =>
        input.Responses.Repeats < DecoderSettings.FewestRepeats
            ? null
            : input.Shared(() => DecoderEstimator.Of(input, Parts.All, earlier));

    public string Describe(EstimatorOptions options) =>
        "A decoder of the stimulus value was built from a hierarchical Bayesian model of the units' rates, "
        + "with corrections for coupled pairs, shared noise, stimulus-dependent correlations and hidden states, "
        + "weighted as held-out repeats supported them. Its mean log posterior over prior gave the information, "
        + "and the same on responses shuffled across repeats gave the information without noise correlations. "
        + "Its intervals allow for bias as well as sampling noise.";

    public MethodEstimate? Read(Estimate estimate) => estimate.Decoder;

    public Estimate Write(Estimate estimate, MethodEstimate? values) => estimate with { Decoder = values };

    /// <summary>
    /// With intervals whether or not they are wanted, since the verdict and the answer's sentence need them.
    /// </summary>
    public Estimate AddTerms(Estimate estimate, MethodInput input) =>
        Write(
            estimate,
            Estimator(input) is { } fit ? new DecoderIntervals(fit.Findings).Of(input.Responses.Bins) : null
        );
}
