using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// Turns accumulated repeats into estimates, in three passes. Failures are results too, so none throws.
/// </summary>
internal interface IEvaluator
{
    /// <summary>What can be had at once, ahead of all other work.</summary>
    EvaluationResult Quick(EvaluationInput input, CancellationToken outdated);

    /// <summary>With the last fitted answers, where they can be carried on to its repeats.</summary>
    EvaluationResult CarryOn(EvaluationResult quick, CancellationToken outdated);

    /// <summary>Ever fuller results for the same input. The last is complete, unless the pass is cancelled.</summary>
    IEnumerable<EvaluationResult> Thorough(EvaluationResult quick, CancellationToken outdated);
}

/// <summary>The Rx stage between snapshots and estimates.</summary>
internal static class EvaluationOperators
{
    /// <summary>
    /// Evaluates the newest input on <paramref name="scheduler"/>, at most once in each period, and skips those that
    /// pile up meanwhile. A new repeat lets a thorough pass run on, or with fast repeats none would ever end. A new
    /// analysis or the finish cancels all passes and starts at once, and nothing from before it can come afterwards. A
    /// null input only cancels.
    /// </summary>
    public static IObservable<EvaluationResult> Evaluate(
        this IObservable<EvaluationInput?> inputs,
        IEvaluator evaluator,
        TimeSpan period,
        IScheduler scheduler
    )
    {
        IObservable<EvaluationResult> AllPasses(IObservable<EvaluationInput> repeats, CancellationToken outdated)
        {
            // A pass that overtakes another rests as long as it works. Otherwise nothing would be checked.
            var quick = repeats
                .Newest(period, scheduler, rests: true)
                .Select((input, order) => evaluator.Quick(input, outdated) with { Order = order });
            IObservable<EvaluationResult> Carried(IObservable<EvaluationResult> results) =>
                results
                    .Where(result =>
                        result is { Order: > 0, Complete: false } && result.Input.Config.Analysis.GivesAnswer()
                    )
                    .Newest(TimeSpan.Zero, scheduler, rests: true)
                    .Select(result => evaluator.CarryOn(result, outdated))
                    .Where(result => result.Complete || result.Estimates.Any(each => each.Estimate.Answer is not null));
            IObservable<EvaluationResult> Thorough(IObservable<EvaluationResult> results) =>
                results.Newest(TimeSpan.Zero, scheduler).SelectMany(result => evaluator.Thorough(result, outdated));
            return quick.Publish(results => Observable.Merge(results, Carried(results), Thorough(results)));
        }

        IObservable<EvaluationResult> UntilOutdated(EvaluationInput? first, IObservable<EvaluationInput?> later) =>
            first is null
                ? Observable.Empty<EvaluationResult>()
                : Observable.Using(
                    () => new CancellationDisposable(),
                    stop => AllPasses(later.Prepend(first)!, stop.Token)
                );

        return inputs
            .DistinctUntilChanged()
            .Publish(changes =>
                changes.DistinctUntilChanged(SameQuestion).Select(first => UntilOutdated(first, changes)).Switch()
            )
            .Scan(default(Passes), (passes, result) => passes.With(result))
            .Select(passes => passes.Quick.With(passes.Thorough, passes.Checked).WithCarried(passes.Carried));
    }

    private static EqualityComparer<EvaluationInput?> SameQuestion { get; } =
        EqualityComparer<EvaluationInput?>.Create(
            (a, b) => ReferenceEquals(a?.Config, b?.Config) && a?.Finished == b?.Finished
        );

    /// <summary>
    /// The last result of each pass, and the last with all its checks unless a failure has followed it. A carried one
    /// is kept only while it is of later data than the thorough one.
    /// </summary>
    private readonly record struct Passes(
        EvaluationResult Quick,
        EvaluationResult? Carried,
        EvaluationResult? Thorough,
        EvaluationResult? Checked
    )
    {
        public Passes With(EvaluationResult result)
        {
            if (result.Stage == EvaluationStage.Quick)
            {
                return this with { Quick = result, Carried = result.Order == 0 ? null : Carried };
            }

            if (result.Stage == EvaluationStage.Carried)
            {
                return this with { Carried = result.Order > Thorough?.Order ? result : null };
            }

            var thorough = result.KeepingTrendOf(Thorough);
            var earlier = thorough.Error is null && thorough.SharesAnalysisWith(Checked) ? Checked : null;
            return new(
                Quick,
                Carried?.Order > result.Order ? Carried : null,
                thorough,
                thorough.IsChecked ? thorough : earlier
            );
        }
    }
}
