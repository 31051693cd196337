using System.Reactive.Subjects;
using System.Threading.Channels;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// The batches of one connection. Once one is refused the rest are too, so that none can overtake it.
/// </summary>
internal sealed class BatchChain
{
    public Exception? Broken { get; set; }
}

/// <summary>
/// Puts all changes to one experiment in a single line, on a thread of its own. Whatever is waiting is checked, made
/// durable with one flush, and only then binned and answered.
/// </summary>
internal sealed class Ingest : IAsyncDisposable
{
    private const int QueueLength = 64;
    private const int SpikesPerFlush = 2_000_000;

    private readonly Channel<Request> queue = Channel.CreateBounded<Request>(
        new BoundedChannelOptions(QueueLength) { SingleReader = true }
    );
    private readonly BehaviorSubject<ExperimentState> states;
    private readonly IJournal journal;
    private readonly ExperimentServices services;
    private readonly Rebinner rebinner;
    private readonly Task running;
    private Pipeline pipeline;

    /// <summary>
    /// Goes on from a replay, which for a new experiment is empty. It takes over the replay and the journal.
    /// </summary>
    public Ingest(RestoredExperiment start, IJournal journal, ExperimentServices services)
    {
        (this.journal, this.services, pipeline) = (journal, services, start.Pipeline);
        states = new(start.State);
        rebinner = new(journal, services, wake: () => queue.Writer.TryWrite(new(_ => null, null)));
        rebinner.Follow(State);
        running = Task.Factory.StartNew(
            Run,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public ExperimentState State => states.Value;

    /// <summary>The current state, then each new one. Observers must return at once.</summary>
    public IObservable<ExperimentState> States => states;

    public static RefusedException Stopping() =>
        new(Refusal.Unavailable, "The server is stopping, or has just put this experiment away. Try again.");

    /// <summary>
    /// Queues an entry, which is made from the state when its turn comes. The inner task ends when it is durable and
    /// applied, with the entry, or with null if it changed nothing.
    /// </summary>
    public async ValueTask<Task<JournalEntry?>> EnqueueAsync(
        Func<ExperimentState, JournalEntry> make,
        BatchChain? chain,
        CancellationToken cancellation
    )
    {
        var request = new Request(make, chain);
        while (!queue.Writer.TryWrite(request))
        {
            if (!await queue.Writer.WaitToWriteAsync(cancellation))
            {
                throw Stopping();
            }
        }

        return request.Answer.Task;
    }

    public async ValueTask DisposeAsync()
    {
        queue.Writer.TryComplete();
        await running.ConfigureAwait(false);
        rebinner.Dispose();
        pipeline.Dispose();
        journal.Dispose();
    }

    private void Run()
    {
        while (queue.Reader.WaitToReadAsync().AsTask().GetAwaiter().GetResult())
        {
            var (draft, spikes) = (State, 0);
            List<Request> group = [];
            while (group.Count < QueueLength && spikes < SpikesPerFlush && queue.Reader.TryRead(out var request))
            {
                draft = request.Check(draft);
                spikes += request.Batch?.Ticks.Length ?? 0;
                group.Add(request);
            }

            Commit(group, draft);
        }
    }

    private void Commit(List<Request> group, ExperimentState draft)
    {
        JournalEntry[] entries = [.. group.Select(request => request.Entry).OfType<JournalEntry>()];
        try
        {
            if (entries.Length > 0)
            {
                journal.Append(entries);
                draft = draft with { WriteFailure = null };
            }
        }
        catch (IOException error)
        {
            var refusal = Refuse.As(
                Refusal.Unavailable,
                $"The server cannot write its journal ({error.Message.TrimEnd('.')}). Free some disk space: "
                    + $"senders keep what was not acknowledged, and ingest then goes on by itself."
            );
            if (State.WriteFailure is null)
            {
                services.Log.WriteFailed(State.Creation.Name, error.Message);
            }

            states.OnNext(State with { WriteFailure = refusal.Message });
            group.ForEach(request => request.Fail(refusal));
            return;
        }

        foreach (var request in group.Where(request => request.Entry is not null))
        {
            pipeline.Feed(request.Entry!, request.Batch, draft.Roster);
            Telemetry.Count(request.Entry!);
        }

        if (rebinner.TakeIfReady(draft.Config.Analysis.BinWidth) is { } rebinned)
        {
            pipeline.Dispose();
            pipeline = rebinned;
        }

        states.OnNext(draft with { Snapshot = pipeline.Snapshot });
        if (State is { Rebinning: true, Snapshot.Suspension: not null })
        {
            pipeline.Release();
        }

        rebinner.Follow(State);
        group.ForEach(request => request.Succeed());
    }

    private sealed class Request(Func<ExperimentState, JournalEntry?> make, BatchChain? chain)
    {
        private Exception? refusal;

        public TaskCompletionSource<JournalEntry?> Answer { get; } =
            new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>What to journal, if anything.</summary>
        public JournalEntry? Entry { get; private set; }

        public AdmittedBatch? Batch { get; private set; }

        /// <summary>Returns the state after this request.</summary>
        public ExperimentState Check(ExperimentState state)
        {
            JournalEntry? entry = null;
            try
            {
                if ((refusal = chain?.Broken) is not null || (entry = make(state)) is null)
                {
                    return state;
                }

                (var next, Batch) = state.Apply(entry);
                Entry = ReferenceEquals(next, state) ? null : entry;
                return next;
            }
            catch (Exception error)
            {
                Break(error);
                Entry =
                    entry is BatchAccepted { Batch: var sent } && !state.Finished
                        ? new BatchRefused(entry.Time, Math.Max(sent.Ticks.Length, sent.Units.Length))
                        : null;
                return Entry is null ? state : state.Apply(Entry).Next;
            }
        }

        public void Succeed() => _ = refusal is null ? Answer.TrySetResult(Entry) : Answer.TrySetException(refusal);

        public void Fail(Exception error)
        {
            Break(error);
            Answer.SetException(error);
        }

        private void Break(Exception error)
        {
            refusal = error;
            chain?.Broken ??= error;
        }
    }
}
