using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// Turns accumulated repeats into estimates, in two passes. Failures are results too, so neither throws.
/// </summary>
internal interface IEvaluator
{
    /// <summary>What can be had at once, ahead of all other work.</summary>
    EvaluationResult Quick(EvaluationInput input, CancellationToken outdated);

    /// <summary>Ever fuller results for the same input. The last is complete, unless the pass is cancelled.</summary>
    IEnumerable<EvaluationResult> Thorough(EvaluationResult quick, CancellationToken outdated);
}

/// <summary>The Rx stage between snapshots and estimates.</summary>
internal static class EvaluationOperators
{
    /// <summary>
    /// Evaluates the newest input on <paramref name="scheduler"/>, at most once in each period, and skips those that
    /// pile up meanwhile. A new repeat lets a thorough pass run on, or with fast repeats none would ever end. A new
    /// analysis or the finish cancels both passes and starts at once, and nothing from before it can come afterwards. A
    /// null input only cancels.
    /// </summary>
    public static IObservable<EvaluationResult> Evaluate(
        this IObservable<EvaluationInput?> inputs,
        IEvaluator evaluator,
        TimeSpan period,
        IScheduler scheduler
    )
    {
        IObservable<EvaluationResult> BothPasses(IObservable<EvaluationInput> repeats, CancellationToken outdated)
        {
            // The quick pass overtakes the other, so it rests as long as it works. Otherwise nothing would be checked.
            var quick = repeats
                .Newest(period, scheduler, rests: true)
                .Select(input => evaluator.Quick(input, outdated));
            IObservable<EvaluationResult> Thorough(IObservable<EvaluationResult> results) =>
                results.Newest(TimeSpan.Zero, scheduler).SelectMany(result => evaluator.Thorough(result, outdated));
            return quick.Publish(results => results.Merge(Thorough(results)));
        }

        IObservable<EvaluationResult> UntilOutdated(EvaluationInput? first, IObservable<EvaluationInput?> later) =>
            first is null
                ? Observable.Empty<EvaluationResult>()
                : Observable.Using(
                    () => new CancellationDisposable(),
                    stop => BothPasses(later.Prepend(first)!, stop.Token)
                );

        return inputs
            .DistinctUntilChanged()
            .Publish(changes =>
                changes.DistinctUntilChanged(SameQuestion).Select(first => UntilOutdated(first, changes)).Switch()
            )
            .Scan(default(Passes), (passes, result) => passes.With(result))
            .Select(passes => passes.Quick.With(passes.Thorough, passes.Checked));
    }

    private static EqualityComparer<EvaluationInput?> SameQuestion { get; } =
        EqualityComparer<EvaluationInput?>.Create(
            (a, b) => ReferenceEquals(a?.Config, b?.Config) && a?.Finished == b?.Finished
        );

    /// <summary>
    /// The last result of each pass, and the last with all its checks unless a failure has followed it.
    /// </summary>
    private readonly record struct Passes(EvaluationResult Quick, EvaluationResult? Thorough, EvaluationResult? Checked)
    {
        public Passes With(EvaluationResult result)
        {
            if (result.Stage == EvaluationStage.Quick)
            {
                return this with { Quick = result };
            }

            var thorough = result.KeepingTrendOf(Thorough);
            var earlier = thorough.Error is null && thorough.SharesAnalysisWith(Checked) ? Checked : null;
            return new(Quick, thorough, thorough.IsChecked ? thorough : earlier);
        }
    }
}
