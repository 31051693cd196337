using System.Diagnostics;
using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>
/// Fills the store with what plans want. Each urgency has a lane, which takes the newest plan and works through it, so
/// that under fast repeats the last keys are reached too. Work is cancelled as soon as no plan wants it.
/// </summary>
/// <param name="store">Where the results go.</param>
/// <param name="publish">Is given the entries whenever there are new ones, one call at a time.</param>
internal sealed class EvaluationScheduler(ResultStore store, Action<Dictionary<Key, Entry>> publish) : IDisposable
{
    // The keys of one kind are shown together, unless that would hold one back for longer than this.
    private static readonly TimeSpan LongestHold = TimeSpan.FromMilliseconds(200);

    private readonly Lock gate = new();
    private readonly CancellationTokenSource closing = new();
    private readonly List<(Plan Plan, Key Key, CancellationTokenSource Stop)> running = [];
    private Plan? newest;

    /// <summary>
    /// Takes up a plan at most once in each period, but at once after a new analysis or the finish. All work is done on
    /// <paramref name="scheduler"/>, so whoever sends the plans never waits for it, and never sees it fail.
    /// </summary>
    public static IObservable<Dictionary<Key, Entry>> Run(
        IObservable<Plan> plans,
        ResultStore store,
        TimeSpan period,
        IScheduler scheduler
    ) =>
        Observable.Create<Dictionary<Key, Entry>>(observer =>
        {
            var lanes = new EvaluationScheduler(store, observer.OnNext);

            // A lane that overtakes another rests as long as it works. Otherwise the last would get nothing done.
            IObservable<Plan> Lane(IObservable<Plan> offered, Urgency urgency, TimeSpan every = default) =>
                offered.Newest(every, scheduler, rests: urgency > Urgency.None).Do(plan => lanes.Work(plan, urgency));
            var working = plans
                .Publish(all =>
                    all.DistinctUntilChanged(EqualityComparer<Plan>.Create((a, b) => a!.Input.AsksLike(b!.Input)))
                        .Select(first => Lane(all.Prepend(first), Urgency.Most, period))
                        .Switch()
                )
                .Publish(begun => Lane(begun, Urgency.Some).Merge(Lane(begun, Urgency.None)));
            return new CompositeDisposable(working.Subscribe(_ => { }, observer.OnError), lanes);
        });

    /// <summary>Computes a plan's keys of one urgency. The most urgent lane is the first to see a plan.</summary>
    public void Work(Plan plan, Urgency urgency)
    {
        if (urgency == Urgency.Most)
        {
            Adopt(plan);
        }

        try
        {
            var keys = plan.Input.Rebinning ? [] : plan.Wanted.Keys.Where(key => key.Kind.Urgency == urgency);
            foreach (var kind in keys.GroupBy(key => key.Kind))
            {
                var (started, held, any) = (Stopwatch.GetTimestamp(), Stopwatch.StartNew(), false);
                foreach (var key in kind)
                {
                    any |= Compute(plan, key);
                    if (urgency < Urgency.Most && held.Elapsed > LongestHold)
                    {
                        Publish();
                        held.Restart();
                    }
                }

                if (any)
                {
                    var pass = new KeyValuePair<string, object?>("pass", kind.Key.Name);
                    Telemetry.EvaluationSeconds.Record(Stopwatch.GetElapsedTime(started).TotalSeconds, pass);
                    Publish();
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The plan that took its place is already on its way to this lane.
        }

        // The last entries may have been adopted, or come from a plan that was then given up.
        Publish();
        if (urgency == Urgency.None)
        {
            store.Sweep();
        }
    }

    public void Dispose() => closing.Cancel();

    private void Adopt(Plan plan)
    {
        if (plan.Wanted.Fault is { } fault)
        {
            store.Failed(fault);
        }

        lock (gate)
        {
            if (newest?.Order > plan.Order)
            {
                return;
            }

            newest = plan;
            running.FindAll(job => !plan.HasUseFor(job.Key, job.Plan)).ForEach(job => job.Stop.Cancel());
            if (!plan.Input.Rebinning)
            {
                store.Adopt(plan);
            }
        }
    }

    private bool Compute(Plan plan, Key key)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(closing.Token);
        lock (gate)
        {
            running.Add(
                plan.Input.AsksLike(newest!.Input) ? (plan, key, stop) : throw new OperationCanceledException()
            );
        }

        try
        {
            return store.Compute(plan, key, stop.Token);
        }
        finally
        {
            lock (gate)
            {
                running.Remove((plan, key, stop));
            }
        }
    }

    private void Publish()
    {
        lock (gate)
        {
            publish(store.Entries());
        }
    }
}
