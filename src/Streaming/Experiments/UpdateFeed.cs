using System.Reactive.Concurrency;
using System.Reactive.Linq;
using System.Reactive.Subjects;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>Keeps an experiment's newest state, and lets any number of readers follow it at their own pace.</summary>
internal sealed class UpdateFeed : IDisposable
{
    // Counters change with every batch. They are passed on at the evaluation period, within these bounds in seconds.
    private const double ShortestPeriod = 0.05,
        LongestPeriod = 1;

    private readonly Subject<ExperimentState> states = new();
    private readonly Subject<ExperimentState> worthTelling = new();
    private readonly IDisposable telling;
    private volatile ExperimentState? state;
    private int subscribers;

    public UpdateFeed(Duration evaluationPeriod, IScheduler scheduler)
    {
        var period = TimeSpan.FromSeconds(Math.Clamp(evaluationPeriod.Seconds, ShortestPeriod, LongestPeriod));
        var estimates = states.DistinctUntilChanged(next => (object)next.Results, ReferenceEqualityComparer.Instance);
        telling = states.Newest(period, scheduler).Merge(estimates).Subscribe(worthTelling);
    }

    public ExperimentState State => state!;

    /// <summary>One call at a time. It returns at once.</summary>
    public void Publish(ExperimentState next) => states.OnNext(state = next);

    /// <summary>Like <see cref="FollowAsync"/>, but counted against the limit of subscribers.</summary>
    public async IAsyncEnumerable<Update> SubscribeAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        try
        {
            Telemetry.Subscribers.Add(1);
            if (Interlocked.Increment(ref subscribers) > Limits.SubscribersPerExperiment)
            {
                throw Refuse.OverLimit(
                    $"The experiment already has the limit of {Limits.SubscribersPerExperiment} subscribers. "
                        + $"Close some."
                );
            }

            await foreach (var (_, update) in FollowAsync(cancellation))
            {
                yield return update;
            }
        }
        finally
        {
            Telemetry.Subscribers.Add(-1);
            Interlocked.Decrement(ref subscribers);
        }
    }

    /// <summary>
    /// The latest update, then the newest whenever there is one and the reader is ready. Ends after a final update.
    /// </summary>
    public async IAsyncEnumerable<(ExperimentState State, Update Update)> FollowAsync(
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        // A reader holds one flag, never a queue of updates, so one that has stopped reading costs nothing more.
        var flag = Channel.CreateBounded<bool>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
        );
        using var subscription = worthTelling.Subscribe(
            _ => flag.Writer.TryWrite(true),
            () => flag.Writer.TryComplete()
        );
        do
        {
            flag.Reader.TryRead(out _);
            var now = State;
            var update = now.ToUpdate();
            yield return (now, update);
            if (update.Final)
            {
                yield break;
            }

            // No final update can follow, so nobody may wait for one.
            if (now is { Finished: true, Breakdown: { } reason })
            {
                throw new RefusedException(Refusal.Unavailable, reason);
            }
        } while (await flag.Reader.WaitToReadAsync(cancellation));

        throw Refuse.Stopping();
    }

    /// <summary>Ends every reader with an error.</summary>
    public void Dispose()
    {
        telling.Dispose();
        worthTelling.OnCompleted();
    }
}
