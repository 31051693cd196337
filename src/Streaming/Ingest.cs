using System.Reactive.Concurrency;
using System.Reactive.Subjects;
using System.Threading.Channels;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;
using NoiseSynergy.Streaming.Storage;

namespace NoiseSynergy.Streaming;

internal readonly record struct Ack(string Source, ulong Sequence, bool Duplicate);

/// <summary>Puts all changes to one experiment in a single line: each is checked, journalled, and fed to the pipeline.</summary>
internal sealed class Ingest : IAsyncDisposable
{
    private readonly Channel<Action> queue = Channel.CreateBounded<Action>(new BoundedChannelOptions(32) { SingleReader = true });
    private readonly BehaviorSubject<ExperimentState> states;
    private readonly IJournal journal;
    private readonly IScheduler scheduler;
    private readonly Task running;
    private Pipeline pipeline;

    public Ingest(ExperimentConfig config, IJournal journal, IScheduler scheduler)
    {
        (this.journal, this.scheduler) = (journal, scheduler);
        pipeline = new(config);
        states = new(new(config, Roster.Start(config), pipeline.Snapshot));
        running = RunAsync();
    }

    public ExperimentState State => states.Value;

    /// <summary>The current state, then each new one. Observers must return at once.</summary>
    public IObservable<ExperimentState> States => states;

    public static RefusedException Stopping() => new(Refusal.Unavailable, "The server is stopping. Try again when it is back.");

    public ValueTask<Task<Ack>> EnqueueAsync(Batch batch, CancellationToken cancellation) => EnqueueAsync(() => Take(batch), cancellation);

    public async Task FinishAsync(CancellationToken cancellation) => await await EnqueueAsync(Finish, cancellation);

    public async Task ChangeAsync(Func<Analysis, Analysis> change, CancellationToken cancellation) => await await EnqueueAsync(() => Change(change), cancellation);

    public async Task<Note> AddNoteAsync(string text, CancellationToken cancellation) => await await EnqueueAsync(() => AddNote(text), cancellation);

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
                if (State.Snapshot.Finished)
                {
                    throw Refuse.As(Refusal.WrongState, $"experiment is finished and takes no more batches. Create a new one.");
                }

                journal.Append([new BatchAccepted(scheduler.Now, batch)]);
                pipeline.Add(admitted);
                states.OnNext(State with { Roster = roster, Snapshot = pipeline.Snapshot, LastBatch = scheduler.Now, SenderWarnings = State.SenderWarnings.Add(batch.Warnings) });
            }

            return new(batch.Source, batch.Sequence, admitted is null);
        }
        catch (RefusedException) when (!State.Snapshot.Finished)
        {
            states.OnNext(State with { Rejected = State.Rejected + Math.Max(batch.Ticks.Length, batch.Units.Length) });
            throw;
        }
    }

    private bool Finish()
    {
        journal.Append([new ExperimentFinished(scheduler.Now)]);
        pipeline.Finish();
        states.OnNext(State with { Snapshot = pipeline.Snapshot });
        return true;
    }

    private Note AddNote(string text)
    {
        Names.Check(text, "text");
        var note = State.Notes.Count < Limits.Notes ? new Note(text, scheduler.Now, [.. State.Snapshot.Data.Stimuli.Select(stimulus => stimulus.Repeats.Count)])
            : throw Refuse.OverLimit($"An experiment holds at most {Limits.Notes} notes.");
        states.OnNext(State with { Notes = State.Notes.Add(note) });
        return note;
    }

    private bool Change(Func<Analysis, Analysis> change)
    {
        var (before, config) = (State.Config.Analysis.BinWidth, State.Config with { Analysis = change(State.Config.Analysis) });
        config.Analysis.Validate(config);
        states.OnNext(State with { Config = config });
        if (State.Rebinning && before != config.Analysis.BinWidth)
        {
            scheduler.Schedule(() => Rebin(config));
        }

        return true;
    }

    // Off the line, so that ingest goes on. Only the last few entries are replayed in it, just before the swap.
    private void Rebin(ExperimentConfig config)
    {
        var (next, position) = (new Pipeline(config), journal.End);
        next.Replay(journal.Read(0, position), default);
        _ = EnqueueAsync(() =>
        {
            if (State.Config.Analysis.BinWidth == config.Analysis.BinWidth)
            {
                next.Replay(journal.Read(position, journal.End), default);
                pipeline = next;
                states.OnNext(State with { Snapshot = pipeline.Snapshot });
            }

            return true;
        }, default).AsTask();
    }
}
