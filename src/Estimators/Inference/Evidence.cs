using NoiseSynergy.Estimators.Chain;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Direct;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Estimators.Resummed;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>
/// Each requested method's answer on one data set, without intervals. It needs two repeats and one unit.
/// </summary>
internal sealed class Evidence
{
    public Evidence(Responses responses, EstimatorOptions options, Workers workers)
    {
        var moments = new Moments(responses, workers);
        Duplicates = FindDuplicates(moments);
        if (Duplicates.Count > 0)
        {
            int[] kept = [.. Enumerable.Range(0, responses.Units).Except(Duplicates.Select(pair => pair.LeftOut))];
            responses = responses.Select(raster => raster.SelectUnits(kept));
            moments = new Moments(responses, workers);
        }

        (Responses, Means) = (responses, moments.Means);
        var shuffles = options.Rough
            ? Math.Max(2, FastExpansion.Shuffles(responses) / 8)
            : FastExpansion.Shuffles(responses);
        if ((options.Methods & (Methods.Resummed | Methods.Paper)) != 0)
        {
            var expansion = new FastExpansion(responses, moments, options.Shrinkage, workers);
            (PlugIn, LowBias, SingularBins) = (expansion.PlugIn, expansion.LowBias, expansion.SingularBins);
            Resummed = options.Methods.HasFlag(Methods.Resummed) ? expansion.Corrected(shuffles) : Resummed;
        }

        if (options.Methods.HasFlag(Methods.Chain))
        {
            Chain = ChainEstimator.Estimate(
                responses,
                moments,
                options.Rough ? 1 : ChainEstimator.Shuffles(responses),
                workers
            );
        }

        if (options.Methods.HasFlag(Methods.Direct) && responses.Units <= DirectEstimator.MostUnits)
        {
            Direct = DirectEstimator.Corrected(responses, Math.Min(shuffles, 16), workers);
        }
    }

    /// <summary>Without the duplicates.</summary>
    public Responses Responses { get; }

    public IReadOnlyList<DuplicateUnit> Duplicates { get; }

    public double[] Means { get; }

    public Entropies PlugIn { get; }

    public Entropies LowBias { get; }

    public int SingularBins { get; }

    public PointEstimate Resummed { get; } = PointEstimate.None;

    public PointEstimate Chain { get; } = PointEstimate.None;

    public PointEstimate Direct { get; } = PointEstimate.None;

    private static List<DuplicateUnit> FindDuplicates(Moments moments)
    {
        List<DuplicateUnit> duplicates = [];
        for (var i = 0; i < moments.Means.Length; i++)
        {
            for (var j = 0; j < i && moments.Means[i] is > 0 and < 1; j++)
            {
                if (moments.Means[j] == moments.Means[i] && moments.Identical(i, j))
                {
                    duplicates.Add(new(j, i));
                    break;
                }
            }
        }

        return duplicates;
    }
}
