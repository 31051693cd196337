using System.Collections.Concurrent;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// Carries each selection's resummed estimate on from one repeat to the next, where a fresh one would be slow. A pass
/// that was cancelled may still be using it when the next starts.
/// </summary>
internal sealed class RunningEstimates
{
    private readonly ConcurrentDictionary<(string Population, string Stimulus), Running> running = [];

    /// <summary>Null if the estimate must be made afresh, as the final one always is.</summary>
    public Estimate? Resummed(Selection now, Workers workers)
    {
        var (key, analysis) = ((now.Population, now.Stimulus), now.Input.Config.Analysis);
        foreach (var other in running.Where(other => !ReferenceEquals(other.Value.Of.Input.Config, now.Input.Config)))
        {
            running.TryRemove(other);
        }

        var count = SlicedEstimate.SlicesFor(
            now.Units.Count,
            [.. now.Stimuli.Select(each => (each.Accumulator.Bins, each.Repeats.Count))]
        );
        var earlier = running.TryRemove(key, out var kept) && now.GoesOnFrom(kept.Of) ? kept : null;
        if (
            count == 0
            || now
                is { Input.Finished: true }
                    or { HasCounts: true }
                    or { History: > 1 }
                    or { Input.Data.Realigns: true }
            || analysis.LastRepeats > 0
        )
        {
            return null;
        }

        // Units that were identical mostly stay so, and would cost both estimates each time.
        if (earlier is { Estimate: null } || earlier?.Of.Trials == now.Trials)
        {
            return (running[key] = earlier!).Estimate;
        }

        Responses Read(int slice) =>
            new(
                now.Stimuli.Select(each =>
                    each.Accumulator.ToRaster(
                        now.Units,
                        each.Repeats,
                        (each.Accumulator.Bins * slice / count)..(each.Accumulator.Bins * (slice + 1) / count)
                    )
                )
            );
        return workers.Run(() =>
        {
            var slices = SlicedEstimate.After(earlier?.Slices, count, now.Trials, Read, analysis.Shrinkage, workers);
            return (running[key] = new(now, slices, slices.ToEstimate(now.Scarcest.Repeats.Count, workers))).Estimate;
        });
    }

    private sealed record Running(Selection Of, SlicedEstimate Slices, Estimate? Estimate);
}
