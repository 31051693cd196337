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
    private volatile Dictionary<(string Population, string Stimulus), Running> running = [];

    /// <summary>One for each selection of an input; null where the estimate must be made afresh.</summary>
    public Estimate?[] Resummed(Selection[] selections, Workers workers)
    {
        // A finished experiment's estimates must not depend on how it got there, and will not be carried on.
        var input = selections[0].Input;
        var (before, now) = (input.Finished ? [] : running, new Dictionary<(string, string), Running>());
        Running Of(Selection selection)
        {
            var key = (selection.Population, selection.Stimulus);
            if (now.TryGetValue(key, out var known))
            {
                return known;
            }

            var earlier = before.GetValueOrDefault(key) is { } kept && selection.GoesOnFrom(kept.Of) ? kept : null;

            // Units that were identical mostly stay so, and would cost both estimates each time.
            if (earlier is { Estimate: null } || earlier?.Of.Trials == selection.Trials)
            {
                return now[key] = earlier;
            }

            Selection[] apart =
            [
                .. selection.Stimuli.Select(each => selection with { Stimulus = each.Stimulus, Stimuli = [each] }),
            ];
            var pools = apart.Length > 1 && apart.All(each => SlicesFor(each) > 0);
            var parts = pools ? Array.ConvertAll(apart, Of) : [];
            var own =
                pools && parts.All(part => part.Estimate is not null)
                    ? null
                    : Updated(earlier?.Slices, selection, workers);
            var slices = own ?? SlicedEstimate.Pooled(parts.Select(part => part.Slices!));
            return now[key] = new(selection, own, slices.ToEstimate(selection.Scarcest.Repeats.Count, workers));
        }

        var estimates = workers.Run(() =>
            Array.ConvertAll(selections, each => Suits(input) && SlicesFor(each) > 0 ? Of(each).Estimate : null)
        );
        running = input.Finished ? [] : now;
        return estimates;
    }

    // With nothing else asked for, a finished experiment's quick estimate is its final one.
    private static bool Suits(EvaluationInput input) =>
        input is { Data: { KeepsCounts: false, Realigns: false }, Config.Analysis: { History: 1, LastRepeats: 0 } }
        && input.Config.Analysis.ToEstimatorOptions() is var asked
        && asked.Methods.HasFlag(Methods.Resummed)
        && !(input.Finished && asked is { Methods: Methods.Resummed, Intervals: false });

    private static int SlicesFor(Selection of) =>
        SlicedEstimate.SlicesFor(
            of.Units.Count,
            [.. of.Stimuli.Select(each => (each.Accumulator.Bins, each.Repeats.Count))]
        );

    private static SlicedEstimate Updated(SlicedEstimate? earlier, Selection now, Workers workers)
    {
        var count = SlicesFor(now);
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
        return SlicedEstimate.After(earlier, count, now.Trials, Read, now.Input.Config.Analysis.Shrinkage, workers);
    }

    /// <summary>It has no slices if it pools those of its stimuli.</summary>
    private sealed record Running(Selection Of, SlicedEstimate? Slices, Estimate? Estimate);
}
