namespace NoiseSynergy.Estimators.Chain;

/// <summary>The estimate that needs no weak correlations.</summary>
internal sealed class ChainMethod : IMethod
{
    // A shuffle costs as much as the estimate, so there are only as many as fit this many (sample, unit) responses.
    private const double ShuffledResponses = 4e6;
    private const int MostShuffles = 4;

    public Methods Flag => Methods.Chain;

    public bool MeasuresSynergy => true;

    public bool HalvesCountPairsTwice => true;

    public string Describe(EstimatorOptions options) =>
        "A chain estimate, which does not assume weak correlations, wrote each entropy as a sum over units conditioned "
        + "on earlier ones: by histograms for the total entropy, and by logistic regression with stimulus-independent "
        + "couplings for the noise entropy.";

    public PointEstimate Measure(MethodInput input)
    {
        var affordable = ShuffledResponses / input.Responses.Samples / input.Responses.Units;
        var shuffles = input.Options.Rough ? 1 : (int)Math.Clamp(affordable, 1, MostShuffles);
        var found = ChainEstimator.Estimate(input.Responses, input.Moments, shuffles, input.Workers);
        return found.IsFinite ? found : throw new ArithmeticException("The chain's entropies are not finite.");
    }

    public MethodEstimate? Read(Estimate estimate) => estimate.Chain;

    public Estimate Write(Estimate estimate, MethodEstimate? values) => estimate with { Chain = values };
}
