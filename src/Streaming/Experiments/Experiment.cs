using System.Reactive.Linq;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

internal readonly record struct Ack(string Source, ulong Sequence, bool Duplicate);

/// <summary>One named live run: <see cref="DataFlow"/> behind calls that are safe to make from any thread.</summary>
internal sealed class Experiment : IAsyncDisposable
{
    private readonly CancellationTokenSource closing = new();
    private readonly Lock publishing = new();
    private readonly ExperimentServices services;
    private readonly IJournal journal;
    private readonly IngestQueue queue;
    private readonly UpdateFeed feed;
    private readonly ResultStore store;
    private readonly IDisposable flow;
    private int computations;

    /// <summary>Goes on from what a journal holds, and takes over the journal and any bins of it.</summary>
    public Experiment(
        ExperimentRecord start,
        IJournal journal,
        ExperimentServices services,
        BudgetedBinning? binned = null
    )
    {
        (this.services, this.journal, store) = (services, journal, services.NewStore(start.Creation.Name));
        (queue, feed) = (new(BreakDown), new(start.Config.EvaluationPeriod, services.Scheduler));
        flow = DataFlow
            .Run(queue.Groups, start, journal, services, binned, store)
            .Do(Publish)
            .Subscribe(_ => { }, BreakDown);
    }

    public string Name => State.Creation.Name;

    public ExperimentState State => feed.State;

    public Update Latest => State.ToUpdate();

    /// <summary>It is finished and evaluated, and nobody is waiting for anything from it.</summary>
    public bool IsIdle => Volatile.Read(ref computations) == 0 && State.Finished && Latest.Final;

    private DateTimeOffset Now => services.Now;

    /// <summary>An experiment that keeps no journal, for analysing a file.</summary>
    public static Experiment WithoutJournal(string name, ExperimentConfig config, ExperimentServices services) =>
        new(new(new ExperimentCreated(services.Now, name, config)), new NoJournal(), services);

    /// <summary>
    /// Takes over a batch and queues it, waiting while the queue is full. The inner task ends when the batch is
    /// durable, or refused.
    /// </summary>
    public async ValueTask<Task<Ack>> EnqueueAsync(Batch batch, BatchChain? chain, CancellationToken cancellation)
    {
        var submission = new Submission(_ => new BatchAccepted(Now, batch), chain) { Spikes = batch.Ticks.Length };
        await queue.AddAsync(submission, cancellation);
        return AcknowledgeAsync();

        async Task<Ack> AcknowledgeAsync()
        {
            var isNew = await submission.Answer;
            batch.Units.GiveBack();
            batch.Ticks.GiveBack();
            return new(batch.Source, batch.Sequence, Duplicate: !isNew);
        }
    }

    public async Task<Ack> SubmitAsync(Batch batch, CancellationToken cancellation) =>
        await await EnqueueAsync(batch, null, cancellation);

    /// <summary>
    /// Changes the analysis, also of a finished experiment. The estimates follow, from all data so far.
    /// </summary>
    public Task ChangeAsync(Func<Analysis, Analysis> change, CancellationToken cancellation) =>
        ChangeAsync((_, analysis) => change(analysis), cancellation);

    /// <summary>
    /// A second call with the same <paramref name="id"/>, unless that is empty, returns the first one's note.
    /// </summary>
    public async Task<Note> AddNoteAsync(string text, CancellationToken cancellation, string id = "")
    {
        int[] closed = [.. State.Snapshot.Data.Stimuli.Select(stimulus => stimulus.Repeats.Count)];
        var note = new Note(text, Now, closed) { Id = id };
        var added = await RecordAsync(_ => new NoteAdded(note), cancellation);
        return added ? note : State.Notes.First(earlier => earlier.Id == id);
    }

    /// <summary>Starts an epoch after so many trials, or else now, on the rig's clock.</summary>
    public Task StartEpochAsync(string name, int? afterTrials, CancellationToken cancellation) =>
        afterTrials is { } trials
            ? ChangeAsync((record, analysis) => Epoch.Begin(record.Config, analysis, name, trials), cancellation)
            : StartEpochAsync(name, record => record.Batches.Clock.Newest, cancellation);

    /// <summary>Starts one where the latest note with this text was made. An empty name means that text.</summary>
    public Task StartEpochAtNoteAsync(string name, string text, CancellationToken cancellation) =>
        State.Notes.FindLast(note => note.Text == text) is { } found
            ? StartEpochAsync(name.Length > 0 ? name : text, _ => found.Tick, cancellation)
            : throw Refuse.Invalid(
                $"No note says '{Names.Excerpt(text)}'. Give its whole text, or start the epoch now."
            );

    /// <summary>Journals and applies an entry, and returns whether it changed anything.</summary>
    public async Task<bool> RecordAsync(Func<ExperimentRecord, JournalEntry> make, CancellationToken cancellation)
    {
        var submission = new Submission(make);
        await queue.AddAsync(submission, cancellation);
        return await submission.Answer;
    }

    /// <summary>
    /// A result that no update carries. It is computed behind fresh estimates, holds no pool thread meanwhile, and is
    /// kept for the next who asks under this name.
    /// </summary>
    public async Task<T> RequestAsync<T>(string name, Node<T> node, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, closing.Token);
        try
        {
            if (Interlocked.Increment(ref computations) > Limits.ComputationsPerExperiment)
            {
                throw Refuse.As(
                    Refusal.Unavailable,
                    $"{Limits.ComputationsPerExperiment} requests for details are already being computed. "
                        + $"Try again shortly."
                );
            }

            T Run() => store.Request(name, node, stop.Token);
            return await Task.Factory.StartNew(Run, stop.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            Interlocked.Decrement(ref computations);
        }
    }

    /// <summary>The data and the settings of this moment, once the bins are of those settings.</summary>
    public async Task<EvaluationInput> InputAsync(CancellationToken cancellation) =>
        (await feed.FollowAsync(cancellation).FirstAsync(now => !now.State.Rebinning, cancellation)).State.ToEvaluate;

    public async Task<PopulationDetails> DetailsAsync(DetailsRequest request, CancellationToken cancellation) =>
        await RequestAsync("details", DetailsNode.For(await InputAsync(cancellation), request), cancellation);

    /// <summary>
    /// The first update that is fit to be taken as a result, with its state. Under fast repeats an experiment is always
    /// evaluating, so checks that lag a little have to do.
    /// </summary>
    public ValueTask<(ExperimentState State, Update Update)> CheckedAsync(CancellationToken cancellation) =>
        feed.FollowAsync(cancellation)
            .FirstAsync(
                now =>
                    !now.Update.Evaluating
                    || (!now.Update.Finished && now.Update.Estimates.Any(each => each.LastChecked is not null)),
                cancellation
            );

    /// <summary>Ends ingest. The final estimates follow.</summary>
    public async Task StopAsync(CancellationToken cancellation)
    {
        if (await RecordAsync(_ => new ExperimentFinished(Now), cancellation))
        {
            services.Log.Finished(Name);
        }
    }

    /// <summary>Ends ingest, and returns the final update once it is computed.</summary>
    public async Task<Update> FinishAsync(CancellationToken cancellation)
    {
        await StopAsync(cancellation);
        return (await feed.FollowAsync(cancellation).LastAsync(cancellation)).Update;
    }

    /// <summary>
    /// The latest update, then the newest whenever there is one and the reader is ready. Ends after a final update.
    /// </summary>
    public IAsyncEnumerable<Update> WatchAsync(CancellationToken cancellation) => feed.SubscribeAsync(cancellation);

    /// <summary>Takes the batches already queued, then stops.</summary>
    public async ValueTask DisposeAsync()
    {
        await queue.DisposeAsync();
        await closing.CancelAsync();
        flow.Dispose();
        feed.Dispose();
        journal.Dispose();
    }

    private Task<bool> ChangeAsync(Func<ExperimentRecord, Analysis, Analysis> change, CancellationToken cancellation) =>
        RecordAsync(
            record =>
                EntryCodec.CheckLength(
                    new AnalysisChanged(
                        Now,
                        Numbering.Change(record.Config, State.Snapshot.Data, analysis => change(record, analysis))
                    )
                ),
            cancellation
        );

    private Task<bool> StartEpochAsync(
        string name,
        Func<ExperimentRecord, long?> when,
        CancellationToken cancellation
    ) => ChangeAsync((record, analysis) => record.WithEpoch(analysis, name, when(record)), cancellation);

    private void Publish(ExperimentState next)
    {
        lock (publishing)
        {
            ExperimentState? before = feed.State;
            if (next.WriteFailure is { } failure && before?.WriteFailure is null)
            {
                services.Log.WriteFailed(next.Creation.Name, failure);
            }

            feed.Publish(next with { Breakdown = before?.Breakdown });
        }
    }

    // The journal holds everything that was acknowledged, so opening it again is the cure. Until then, everyone is
    // told.
    private void BreakDown(Exception error)
    {
        var refusal = Refuse.As(
            Refusal.Unavailable,
            $"Recording has stopped because of a fault in the server ({error.Message.TrimEnd('.')}). "
                + $"Restart the server: nothing that was acknowledged is lost, and senders keep the rest."
        );
        lock (publishing)
        {
            feed.Publish(State with { Breakdown = refusal.Message });
        }

        queue.Stop(refusal);
        services.Log.BrokeDown(error, Name);
    }
}
