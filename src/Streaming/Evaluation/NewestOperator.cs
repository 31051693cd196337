using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Reactive.Linq;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Lets a slow consumer follow a fast producer without ever holding it up.</summary>
internal static class NewestOperator
{
    /// <summary>
    /// Hands the newest value to the observer on <paramref name="scheduler"/>, one at a time and at most once in each
    /// <paramref name="period"/>. A value that follows a pause goes at once. Those overtaken while waiting are dropped,
    /// but the last never is. If it <paramref name="rests"/>, it also waits for as long as the observer just took. The
    /// source must not end.
    /// </summary>
    public static IObservable<T> Newest<T>(
        this IObservable<T> source,
        TimeSpan period,
        IScheduler scheduler,
        bool rests = false
    )
        where T : class =>
        Observable.Create<T>(observer =>
        {
            var relay = new Relay<T>(observer, period, scheduler, rests);
            return new CompositeDisposable(source.Subscribe(relay.Offer, observer.OnError), relay);
        });

    private sealed class Relay<T>(IObserver<T> observer, TimeSpan period, IScheduler scheduler, bool rests)
        : IDisposable
        where T : class
    {
        private readonly Lock gate = new();
        private readonly MultipleAssignmentDisposable timer = new();
        private T? waiting;
        private bool awake;

        public void Offer(T value)
        {
            lock (gate)
            {
                waiting = value;
                if (awake)
                {
                    return;
                }

                awake = true;
            }

            scheduler.Schedule(Deliver);
        }

        public void Dispose() => timer.Dispose();

        private void Deliver()
        {
            T? value;
            lock (gate)
            {
                (value, waiting) = (timer.IsDisposed ? null : waiting, null);
                awake = value is not null;
            }

            if (value is not null)
            {
                // A stopwatch, because the wall clock may be set back in the middle of an experiment.
                var watch = scheduler.StartStopwatch();
                observer.OnNext(value);
                var (busy, left) = (watch.Elapsed, Scheduler.Normalize(period - watch.Elapsed));
                timer.Disposable = scheduler.Schedule(rests && busy > left ? busy : left, Deliver);
            }
        }
    }
}
