using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Direct;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Estimators;

/// <summary>The information in bits per bin, corrected for bias as in the paper's appendix C.</summary>
public sealed record PaperEstimate
{
    private const int Shuffles = 4;

    /// <summary>The second-order value, less the bias of a pairwise maximum-entropy model.</summary>
    public double SecondOrder { get; init; }

    /// <summary>The resummed value, less the same bias. Null if a correlation matrix is singular.</summary>
    public double? Resummed { get; init; }

    /// <summary>The histogram value, less a bias measured by shuffling. Null for more than 12 units.</summary>
    public double? Direct { get; init; }

    internal static PaperEstimate From(Responses responses, Entropies plugIn, Workers workers)
    {
        // One parameter's bias is 1/2R in the noise entropy and 1/2RT in the total one.
        var perParameter =
            responses.Rasters.Sum(raster => raster.Bins / (2.0 * raster.Repeats))
            / responses.Bins
            * (1 - 1.0 / responses.Bins);
        var terms = plugIn.Information;
        var pairwiseBias = responses.Units * (responses.Units + 1) / 2.0 * perParameter;
        return new()
        {
            SecondOrder = (terms.Zeroth + terms.SecondOrder - pairwiseBias) * PointEstimate.BitsPerNat,
            Resummed = double.IsFinite(terms.Resummed)
                ? (terms.Resummed - pairwiseBias) * PointEstimate.BitsPerNat
                : null,
            Direct =
                responses.Units > DirectEstimator.MostUnits
                    ? null
                    : (
                        DirectEstimator.Information(responses, lowBias: false)
                        - (Uncorrelated(responses, workers) - terms.Zeroth + responses.Units * perParameter)
                    ) * PointEstimate.BitsPerNat,
        };
    }

    // Each entropy is measured with all correlations destroyed: over all samples for the total, within bins for the
    // noise.
    private static double Uncorrelated(Responses responses, Workers workers) =>
        workers
            .Map(Shuffles, number =>
                DirectEstimator
                    .Entropies(responses.Select(raster => Shuffle.Samples(raster, number)), lowBias: false)
                    .Total - DirectEstimator.Entropies(responses.Shuffled(number, workers), lowBias: false).Noise
            )
            .Average();
}
