using System.Collections.Concurrent;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// Keeps estimates by the content of their data, so that a repeat of one stimulus does not recompute the others. A pass
/// that was cancelled may still be using it when the next starts.
/// </summary>
internal sealed class EstimateCache
{
    private ConcurrentDictionary<(UInt128 Data, EstimatorOptions Options), Estimate> earlier = [];
    private ConcurrentDictionary<(UInt128 Data, EstimatorOptions Options), Estimate> used = [];

    public PopulationEstimate Estimate(Selection of, EstimatorOptions options, Workers workers) =>
        of.Labelled(workers.Run(() => Estimate(of.ToResponses(), options, workers)));

    public Estimate Estimate(Responses responses, EstimatorOptions options, Workers workers)
    {
        var key = (responses.Fingerprint(), options);
        var known = used.GetValueOrDefault(key) ?? earlier.GetValueOrDefault(key);
        return used[key] = known ?? Estimator.Estimate(responses, options, workers);
    }

    /// <summary>Drops what was not asked for since the last call.</summary>
    public void ForgetUnused() => (earlier, used) = (used, []);

    /// <summary>Frees what the estimates hold only to be carried on.</summary>
    public void ForgetDecoders() =>
        earlier = new(earlier.Select(each => KeyValuePair.Create(each.Key, each.Value with { CarryOn = null })));
}
