using System.Reactive.Subjects;
using System.Threading.Channels;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// Puts all submissions to one experiment in a single line, and passes on whatever is waiting as one group, on a thread
/// of its own. Every submission gets an answer, also when that thread fails.
/// </summary>
internal sealed class IngestQueue : IAsyncDisposable
{
    // Enough to share a flush between many senders, and few enough that a slow disk soon holds them back.
    private const int Length = 64;

    // About a tenth of a second of work, which is how long the first of a group can wait for the last.
    private const int SpikesPerGroup = 2_000_000;

    private readonly Channel<Submission> queue = Channel.CreateBounded<Submission>(Length);
    private readonly Subject<IReadOnlyList<Submission>> groups = new();
    private readonly Action<Exception> failed;
    private readonly Task running;
    private volatile RefusedException? stopped;

    /// <summary>
    /// <paramref name="failed"/> hears of an exception from the observer, and should call <see cref="Stop"/>.
    /// </summary>
    public IngestQueue(Action<Exception> failed)
    {
        this.failed = failed;
        running = Task.Factory.StartNew(Run, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    public IObservable<IReadOnlyList<Submission>> Groups => groups;

    /// <summary>Waits while the queue is full.</summary>
    public async ValueTask AddAsync(Submission submission, CancellationToken cancellation)
    {
        while (!queue.Writer.TryWrite(submission))
        {
            if (!await queue.Writer.WaitToWriteAsync(cancellation))
            {
                throw stopped ?? Refuse.Stopping();
            }
        }
    }

    /// <summary>Refuses whatever is waiting, and everything that follows.</summary>
    public void Stop(RefusedException refusal)
    {
        stopped = refusal;
        queue.Writer.TryComplete();
    }

    /// <summary>Passes on what is already queued, then stops.</summary>
    public async ValueTask DisposeAsync()
    {
        queue.Writer.TryComplete();
        await running.ConfigureAwait(false);
        groups.Dispose();
    }

    private void Run()
    {
        while (queue.Reader.WaitToReadAsync().AsTask().GetAwaiter().GetResult())
        {
            var group = TakeWaiting();
            try
            {
                if (stopped is null)
                {
                    groups.OnNext(group);
                }
            }
            catch (Exception error)
            {
                failed(error);
            }

            foreach (var unanswered in group.Where(submission => !submission.Answer.IsCompleted))
            {
                unanswered.Refuse(stopped ?? Refuse.Stopping());
                unanswered.Reply();
            }
        }
    }

    private List<Submission> TakeWaiting()
    {
        var (group, spikes) = (new List<Submission>(), 0);
        while (group.Count < Length && spikes < SpikesPerGroup && queue.Reader.TryRead(out var submission))
        {
            group.Add(submission);
            spikes += submission.Spikes;
        }

        return group;
    }
}
