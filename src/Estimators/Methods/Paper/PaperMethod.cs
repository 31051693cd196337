using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Direct;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Estimators.Paper;

/// <summary>The bias corrections of the paper's appendix C.</summary>
internal sealed class PaperMethod : IMethod
{
    // The corrections suit thousands of repeats, at which shuffles hardly scatter.
    private const int Shuffles = 4;

    public Methods Flag => Methods.Paper;

    public string Describe(EstimatorOptions options) =>
        "The information was also corrected for bias as in appendix C of arXiv:2211.13712.";

    public Estimate AddTerms(Estimate estimate, MethodInput input)
    {
        var (responses, terms) = (input.Responses, ResummedMethod.Expansion(input).PlugIn.Information);
        var perParameter = BiasPerParameter(responses);

        // A unit that never changes has no parameter to be fitted.
        var units = Enumerable.Range(0, responses.Units).Count(responses.Varies);
        var pairwiseBias = units * (units + 1) / 2.0 * perParameter;
        double? resummed = double.IsFinite(terms.Resummed) ? terms.Resummed - pairwiseBias : null;
        double? direct = null;
        if (responses.Units <= DirectEstimator.MostUnits)
        {
            var uncorrelated = UncorrelatedInformation(responses, input.Workers);
            var directBias = uncorrelated - terms.Zeroth + units * perParameter;
            direct = DirectEstimator.Information(responses, lowBias: false) - directBias;
        }

        var paper = new PaperEstimate
        {
            SecondOrder = (terms.Zeroth + terms.SecondOrder - pairwiseBias) * PointEstimate.BitsPerNat,
            Resummed = resummed * PointEstimate.BitsPerNat,
            Direct = direct * PointEstimate.BitsPerNat,
        };
        return estimate with { Paper = paper };
    }

    // One parameter's bias is 1/2R in the noise entropy and 1/2RT in the total one.
    private static double BiasPerParameter(Responses responses)
    {
        var ofNoise = responses.Rasters.Sum(raster => raster.Bins / (2.0 * raster.Repeats)) / responses.Bins;
        return ofNoise * (1 - 1.0 / responses.Bins);
    }

    // Each entropy is measured with all correlations destroyed: over all samples for the total, within bins for the
    // noise.
    private static double UncorrelatedInformation(Responses responses, Workers workers)
    {
        double OfShuffle(int number)
        {
            var overSamples = responses.Select(raster => Shuffle.Samples(raster, number, workers));
            var withinBins = responses.Shuffled(number, workers);
            var total = DirectEstimator.Entropies(overSamples, lowBias: false).Total;
            return total - DirectEstimator.Entropies(withinBins, lowBias: false).Noise;
        }

        return workers.Map(Shuffles, OfShuffle).Average();
    }
}
