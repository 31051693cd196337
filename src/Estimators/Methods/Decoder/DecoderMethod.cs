namespace NoiseSynergy.Estimators.Decoding;

/// <summary>The estimate that assumes neither weak nor constant correlations, and that the answer rests on.</summary>
internal sealed class DecoderMethod : IMethod
{
    public Methods Flag => Methods.Decoder;

    public bool MeasuresSynergy => true;

    public bool UsesSplitHalves => false;

    /// <summary>Null with too few repeats.</summary>
    public static DecoderFindings? Findings(MethodInput input) =>
        input.Responses.Repeats < DecoderEstimator.FewestRepeats
            ? null
            : input.Shared(() =>
                DecoderEstimator.Estimate(input.Responses, input.Moments, input.Options.Rough, input.Workers)
            );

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
        Write(estimate, Findings(input) is { } found ? DecoderIntervals.Of(found, input.Responses.Bins) : null);
}
