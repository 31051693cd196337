namespace NoiseSynergy.Estimators.Direct;

/// <summary>Histograms of whole response words, for populations small enough to have them.</summary>
internal sealed class DirectMethod : IMethod
{
    // The mean of this many shuffles adds only a sixteenth to the variance of the estimate.
    private const int MostShuffles = 16;

    public Methods Flag => Methods.Direct;

    public bool MeasuresSynergy => true;

    public string Describe(EstimatorOptions options) =>
        "A direct estimate, for small populations only, took both entropies from histograms of whole response words.";

    public PointEstimate Measure(MethodInput input) =>
        Fits(input)
            ? DirectEstimator.Corrected(input.Responses, Math.Min(input.Shuffles, MostShuffles), input.Workers)
            : PointEstimate.None;

    public MethodEstimate? Read(Estimate estimate) => estimate.Direct;

    public Estimate Write(Estimate estimate, MethodEstimate? values) => estimate with { Direct = values };

    public Estimate AddTerms(Estimate estimate, MethodInput input)
    {
        var plugIn = Fits(input) ? DirectEstimator.PlugIn(input.Responses).InBits() : null;
        return estimate with { DirectPlugIn = plugIn };
    }

    private static bool Fits(MethodInput input) => input.Responses.Units <= DirectEstimator.MostUnits;
}
