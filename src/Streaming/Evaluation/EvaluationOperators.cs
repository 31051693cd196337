using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>The Rx stages between snapshots and estimates.</summary>
internal static class EvaluationOperators
{
    /// <summary>
    /// Evaluates the newest input on <paramref name="scheduler"/>, at most once in each period, and skips those that
    /// pile up meanwhile. A finished experiment does not wait for the period. The thorough pass follows at its own
    /// pace. The quick pass overtakes it, and so takes half of the time at most: otherwise fast repeats would never be
    /// checked.
    /// </summary>
    public static IObservable<EvaluationResult> Evaluate(
        this IObservable<EvaluationInput> inputs,
        TimeSpan period,
        Workers workers,
        MemoryBudget budget,
        IScheduler scheduler
    )
    {
        var evaluator = new Evaluator(workers, budget, () => scheduler.Now);
        return inputs
            .DistinctUntilChanged()
            .Publish(changes =>
            {
                var finished = changes.Where(input => input.Finished);
                return changes
                    .Where(input => !input.Finished)
                    .Newest(period, scheduler)
                    .TakeUntil(finished)
                    .Merge(finished);
            })
            .Newest(TimeSpan.Zero, scheduler, rests: true)
            .Select(evaluator.Quick)
            .Publish(quick =>
                quick.CombineLatest(quick.Check(evaluator, scheduler).Prepend(null), (fresh, thorough) =>
                    fresh.With(thorough)
                )
            );
    }

    // A new repeat lets a check run on, or with fast repeats none would ever end. A new analysis or the finish cancels
    // it.
    private static IObservable<EvaluationResult?> Check(
        this IObservable<EvaluationResult> quick,
        Evaluator evaluator,
        IScheduler scheduler
    ) =>
        quick
            .Scan((Job?)null, (last, result) =>
            {
                if (
                    last is null
                    || (
                        ReferenceEquals(last.Quick.Input.Config, result.Input.Config)
                        && last.Quick.Input.Finished == result.Input.Finished
                    )
                )
                {
                    return new(result, last?.Outdated ?? new());
                }

                last.Outdated.Dispose();
                return new(result, new());
            })
            .Select(job => job!)
            .Newest(TimeSpan.Zero, scheduler)
            .SelectMany(job => evaluator.Thorough(job.Quick, job.Outdated.Token))
            .Scan((shown, next) => next.KeepingTrendOf(shown));

    private sealed record Job(EvaluationResult Quick, CancellationDisposable Outdated);
}
