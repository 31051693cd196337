using System.Reactive.Concurrency;
using System.Reactive.Linq;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>The Rx stage between snapshots and estimates.</summary>
internal static class EvaluationOperators
{
    /// <summary>
    /// Evaluates the newest input on <paramref name="scheduler"/>, at most once in each period, and skips those that pile
    /// up meanwhile. A finished experiment does not wait for the period.
    /// </summary>
    public static IObservable<EvaluationResult> Evaluate(this IObservable<EvaluationInput> inputs, TimeSpan period, Workers workers, IScheduler scheduler)
    {
        var evaluator = new Evaluator(workers, () => scheduler.Now);
        return inputs.DistinctUntilChanged()
            .Publish(changes =>
            {
                var finished = changes.Where(input => input.Finished);
                return changes.Where(input => !input.Finished).Newest(period, scheduler).TakeUntil(finished).Merge(finished);
            })
            .Newest(TimeSpan.Zero, scheduler)
            .Select(evaluator.Evaluate);
    }
}
