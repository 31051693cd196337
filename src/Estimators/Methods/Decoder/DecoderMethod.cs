namespace NoiseSynergy.Estimators.Decoding;

internal sealed class DecoderMethod : IMethod
{
    public Methods Flag => Methods.Decoder;

    public bool MeasuresSynergy => true;

    public string Describe(EstimatorOptions options) => "A decoder was used.";

    public MethodEstimate? Read(Estimate estimate) => estimate.Decoder;
}
