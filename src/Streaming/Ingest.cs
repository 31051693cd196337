using System.Reactive.Concurrency;
using System.Reactive.Subjects;
using System.Threading.Channels;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Streaming;

internal readonly record struct Ack(string Source, ulong Sequence, bool Duplicate);

/// <summary>Puts one experiment's batches in a single line, checks each, and feeds it to the pipeline.</summary>
internal sealed class Ingest : IAsyncDisposable
{
    private readonly Channel<Action> queue = Channel.CreateBounded<Action>(new BoundedChannelOptions(32) { SingleReader = true });
    private readonly Subject<AdmittedBatch> batches = new();
    private readonly BehaviorSubject<ExperimentState> states;
    private readonly IScheduler clock;
    private readonly Task running;
    private Snapshot snapshot;

    public Ingest(ExperimentConfig config, IScheduler clock)
    {
        this.clock = clock;
        snapshot = Snapshot.Empty(config);
        batches.BinIntoRepeats(config).Accumulate(config).Subscribe(next => snapshot = next);
        states = new(new(config, Roster.Start(config), snapshot));
        running = RunAsync();
    }

    public ExperimentState State => states.Value;

    /// <summary>The current state, then each new one. Observers must return at once.</summary>
    public IObservable<ExperimentState> States => states;

    public static RefusedException Stopping() => new(Refusal.Unavailable, "The server is stopping. Try again when it is back.");

    public ValueTask<Task<Ack>> EnqueueAsync(Batch batch, CancellationToken cancellation) => EnqueueAsync(() => Take(batch), cancellation);

    public async Task FinishAsync(CancellationToken cancellation) => await await EnqueueAsync(Finish, cancellation);

    public async ValueTask DisposeAsync()
    {
        queue.Writer.TryComplete();
        await running;
    }

    private async ValueTask<Task<T>> EnqueueAsync<T>(Func<T> work, CancellationToken cancellation)
    {
        var task = new Task<T>(work, CancellationToken.None, TaskCreationOptions.RunContinuationsAsynchronously);
        while (!queue.Writer.TryWrite(task.RunSynchronously))
        {
            if (!await queue.Writer.WaitToWriteAsync(cancellation))
            {
                throw Stopping();
            }
        }

        return task;
    }

    private async Task RunAsync()
    {
        await foreach (var work in queue.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            work();
        }
    }

    private Ack Take(Batch batch)
    {
        try
        {
            var (roster, admitted) = State.Roster.Admit(batch);
            if (admitted is not null)
            {
                if (snapshot.Finished)
                {
                    throw Refuse.As(Refusal.WrongState, $"experiment is finished and takes no more batches. Create a new one.");
                }

                batches.OnNext(admitted);
                states.OnNext(State with { Roster = roster, Snapshot = snapshot, LastBatch = clock.Now });
            }

            return new(batch.Source, batch.Sequence, admitted is null);
        }
        catch (RefusedException) when (!snapshot.Finished)
        {
            states.OnNext(State with { Rejected = State.Rejected + Math.Max(batch.Ticks.Length, batch.Units.Length) });
            throw;
        }
    }

    private bool Finish()
    {
        batches.OnCompleted();
        states.OnNext(State with { Snapshot = snapshot });
        return true;
    }
}
