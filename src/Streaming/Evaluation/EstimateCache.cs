using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// Keeps estimates by the content of their data, so that a repeat of one stimulus does not recompute the others.
/// </summary>
internal sealed class EstimateCache
{
    private Dictionary<(UInt128 Data, EstimatorOptions Options), Estimate> earlier = [];
    private Dictionary<(UInt128 Data, EstimatorOptions Options), Estimate> used = [];

    public Estimate Estimate(Responses responses, EstimatorOptions options, Workers workers)
    {
        var key = (responses.Fingerprint(), options);
        return used[key] = used.GetValueOrDefault(key)
            ?? earlier.GetValueOrDefault(key)
            ?? Estimator.Estimate(responses, options, workers);
    }

    /// <summary>Drops what was not asked for since the last call.</summary>
    public void ForgetUnused() => (earlier, used) = (used, []);
}
