using System.Reactive.Linq;
using System.Reactive.Subjects;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

internal readonly record struct Ack(string Source, ulong Sequence, bool Duplicate);

/// <summary>One named live run: batches in, updates out. Safe to use from any thread.</summary>
internal sealed class Experiment : IAsyncDisposable
{
    private readonly CancellationTokenSource closing = new();
    private readonly ExperimentServices services;
    private readonly Ingest ingest;
    private readonly Workers workers;
    private readonly Subject<bool> changed = new();
    private readonly IDisposable evaluating;
    private volatile EvaluationResult? evaluation;
    private int subscribers;
    private int computations;

    /// <summary>Goes on from a replay of its journal, and takes over both.</summary>
    public Experiment(RestoredExperiment start, IJournal journal, ExperimentServices services)
    {
        this.services = services;
        ingest = new(start, journal, services);
        workers = new(services.Pool, Cancellation: closing.Token);

        // Counters are passed on at least once a second, however rarely estimates are wanted.
        var period = State.Config.EvaluationPeriod.ToTimeSpan();
        var counters = ingest.States.Newest(
            TimeSpan.FromSeconds(Math.Clamp(period.TotalSeconds, 0.05, 1)),
            services.Scheduler
        );
        var estimates = ingest
            .States.Where(state => !state.Rebinning)
            .Select(state => state.ToEvaluate)
            .Evaluate(period, workers, services.Memory, services.Scheduler)
            .Where(_ => !closing.IsCancellationRequested)
            .Do(Keep);
        evaluating = counters.Select(_ => true).Merge(estimates.Select(_ => true)).Subscribe(changed);
    }

    public string Name => State.Creation.Name;

    public ExperimentState State => ingest.State;

    /// <summary>What the latest estimates were computed from.</summary>
    public EvaluationResult? Evaluation => evaluation;

    public Update Latest
    {
        get
        {
            // Read first, so that the estimates are never newer than the counters beside them.
            var estimates = evaluation;
            return State.ToUpdate(estimates);
        }
    }

    /// <summary>It is finished and evaluated, and nobody is waiting for anything from it.</summary>
    public bool IsIdle => Volatile.Read(ref computations) == 0 && Latest.Final;

    private DateTimeOffset Now => services.Now;

    /// <summary>An experiment that keeps no journal, for analysing a file.</summary>
    public static Experiment WithoutJournal(string name, ExperimentConfig config, ExperimentServices services) =>
        new(new(new(services.Now, name, config), services.Memory), new NoJournal(), services);

    /// <summary>
    /// Takes over a batch and queues it, waiting while the queue is full. The inner task ends when the batch is
    /// durable, or refused.
    /// </summary>
    public async ValueTask<Task<Ack>> EnqueueAsync(Batch batch, BatchChain? chain, CancellationToken cancellation)
    {
        async Task<Ack> AcknowledgeAsync(Task<JournalEntry?> stored)
        {
            var duplicate = await stored is null;
            batch.Units.GiveBack();
            batch.Ticks.GiveBack();
            return new(batch.Source, batch.Sequence, duplicate);
        }

        return AcknowledgeAsync(await ingest.EnqueueAsync(_ => new BatchAccepted(Now, batch), chain, cancellation));
    }

    public async Task<Ack> SubmitAsync(Batch batch, CancellationToken cancellation) =>
        await await EnqueueAsync(batch, null, cancellation);

    /// <summary>
    /// Changes the analysis, also of a finished experiment. The estimates follow, from all data so far.
    /// </summary>
    public Task ChangeAsync(Func<Analysis, Analysis> change, CancellationToken cancellation) =>
        RecordAsync(state => new AnalysisChanged(Now, change(state.Config.Analysis)), cancellation);

    public async Task<Note> AddNoteAsync(string text, CancellationToken cancellation, string id = "")
    {
        Note? note = null;
        await RecordAsync(
            state =>
                (note = state.Notes.Find(other => id.Length > 0 && other.Id == id)) is not null
                    ? null!
                    : new NoteAdded(
                        note = new(
                            text,
                            Now,
                            [.. state.Snapshot.Data.Stimuli.Select(stimulus => stimulus.Repeats.Count)]
                        )
                        {
                            Id = id,
                        }
                    ),
            cancellation
        );
        return note!;
    }

    /// <summary>Journals and applies an entry. The result is null if it changed nothing.</summary>
    public async Task<JournalEntry?> RecordAsync(
        Func<ExperimentState, JournalEntry> make,
        CancellationToken cancellation
    ) => await await ingest.EnqueueAsync(make, null, cancellation);

    /// <summary>
    /// Runs work that was asked for on the estimators' threads, behind fresh estimates, and holds no pool thread
    /// meanwhile.
    /// </summary>
    public async Task<T> ComputeAsync<T>(Func<Workers, T> work, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, closing.Token);
        var own = workers with { Cancellation = stop.Token };
        try
        {
            return Interlocked.Increment(ref computations) <= Limits.ComputationsPerExperiment
                ? await Task.Factory.StartNew(
                    () => own.Run(() => work(own)),
                    stop.Token,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
                : throw Refuse.As(
                    Refusal.Unavailable,
                    $"{Limits.ComputationsPerExperiment} requests for details are already being computed. "
                        + $"Try again shortly."
                );
        }
        finally
        {
            Interlocked.Decrement(ref computations);
        }
    }

    /// <summary>Details from the data at this moment.</summary>
    public Task<PopulationDetails> DetailsAsync(DetailsRequest request, CancellationToken cancellation) =>
        ComputeAsync(own => PopulationDetails.Of(State.ToEvaluate, request, own), cancellation);

    /// <summary>Ends ingest. The final estimates follow.</summary>
    public async Task StopAsync(CancellationToken cancellation)
    {
        if (await RecordAsync(_ => new ExperimentFinished(Now), cancellation) is not null)
        {
            services.Log.Finished(Name);
        }
    }

    /// <summary>Ends ingest, and returns the final update once it is computed.</summary>
    public async Task<Update> FinishAsync(CancellationToken cancellation)
    {
        await StopAsync(cancellation);
        return await FollowAsync(cancellation).LastAsync(cancellation);
    }

    /// <summary>
    /// The latest update, then the newest whenever there is one and the reader is ready. Ends after a final update.
    /// </summary>
    public async IAsyncEnumerable<Update> WatchAsync([EnumeratorCancellation] CancellationToken cancellation)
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

            await foreach (var update in FollowAsync(cancellation))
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

    /// <summary>Takes the batches already queued, then stops.</summary>
    public async ValueTask DisposeAsync()
    {
        await ingest.DisposeAsync();
        await closing.CancelAsync();
        evaluating.Dispose();
    }

    // A reader holds one flag, never a queue of updates, so one that has stopped reading costs nothing more.
    private async IAsyncEnumerable<Update> FollowAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        var signals = Channel.CreateBounded<bool>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
        );
        using var subscription = changed.Subscribe(signal => signals.Writer.TryWrite(signal));
        using var registration = closing.Token.Register(() => signals.Writer.TryComplete());
        do
        {
            signals.Reader.TryRead(out _);
            var update = Latest;
            yield return update;
            if (update.Final)
            {
                yield break;
            }
        } while (await signals.Reader.WaitToReadAsync(cancellation));

        throw Ingest.Stopping();
    }

    private void Keep(EvaluationResult result)
    {
        if (result.Error is { } error && !ReferenceEquals(error, evaluation?.Error))
        {
            Telemetry.EvaluationFailures.Add(1);
            services.Log.EvaluationFailed(error is RefusedException ? null : error, Name, error.Message);
        }

        evaluation = result;
    }
}
