using System.Globalization;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>The signs, from the expansion alone, that it has failed.</summary>
/// <param name="SingularBins">The bins whose noise correlation matrix has no logarithm.</param>
/// <param name="BrokenBound">A sentence that names a broken entropy bound.</param>
internal sealed record ExpansionFaults(int SingularBins = 0, string? BrokenBound = null);

/// <summary>The paper's expansion, corrected for bias, and its plug-in terms.</summary>
internal sealed class ResummedMethod : IMethod
{
    public Methods Flag => Methods.Resummed;

    public bool MeasuresSynergy => true;

    public static FastExpansion Expansion(MethodInput input) =>
        input.Shared(() =>
            new FastExpansion(
                ExpansionSums.Of(input.Responses, input.Moments, input.Options.Shrinkage, input.Workers),
                input.Workers
            )
        );

    public static PlugInTerms InBits(Entropies entropies)
    {
        static double? Finite(double value) => double.IsFinite(value) ? value : null;
        var terms = entropies.Information * PointEstimate.BitsPerNat;
        return new()
        {
            Zeroth = terms.Zeroth,
            SecondOrder = terms.SecondOrder,
            Pairs = terms.Pairs,
            Gaussian = Finite(terms.Gaussian),
            DoubleCounted = double.IsFinite(terms.Gaussian) ? terms.DoubleCounted : null,
            Information = Finite(terms.Resummed),
            NoiseSynergy = Finite(entropies.NoiseSynergy * PointEstimate.BitsPerNat),
            SecondOrderSynergy = entropies.SecondOrderSynergy * PointEstimate.BitsPerNat,
        };
    }

    public string Describe(EstimatorOptions options)
    {
        var shrinkage = options.Shrinkage?.ToString(CultureInfo.InvariantCulture) ?? "1/√R";
        return "Both were estimated with the resummed small-correlation expansion of Mahuas, Marre, Mora and Ferrari "
            + $"(arXiv:2211.13712), with noise correlations shrunk by λ = {shrinkage} in its Gaussian terms.";
    }

    public PointEstimate Measure(MethodInput input) =>
        Expansion(input)
            .Corrected(
                ShuffledSums.Of(input.Responses, input.Moments, input.Options.Shrinkage, input.Shuffles, input.Workers)
            );

    public MethodEstimate? Read(Estimate estimate) => estimate.Resummed;

    public Estimate Write(Estimate estimate, MethodEstimate? values) => estimate with { Resummed = values };

    public Estimate AddTerms(Estimate estimate, MethodInput input)
    {
        var terms = InBits(Expansion(input).PlugIn);
        return estimate with { PlugIn = terms };
    }
}
