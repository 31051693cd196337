using System.Reactive.Linq;
using System.Reactive.Subjects;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Details;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;
using NoiseSynergy.Streaming.Storage;

namespace NoiseSynergy.Streaming;

/// <summary>One named live run: batches in, updates out. Safe to use from any thread.</summary>
internal sealed class Experiment : IAsyncDisposable
{
    private readonly CancellationTokenSource closing = new();
    private readonly Ingest ingest;
    private readonly Workers workers;
    private readonly Subject<bool> changed = new();
    private readonly IDisposable evaluating;
    private volatile EvaluationResult? evaluation;

    public Experiment(string name, ExperimentConfig config, ExperimentServices services)
    {
        Names.Check(name, "experiment");
        config.Validate();
        (Name, Created) = (name, services.Scheduler.Now);
        ingest = new(config, new MemoryJournal(), services.Scheduler);
        workers = new(services.Pool, Cancellation: closing.Token);

        // Counters are passed on at least once a second, however rarely estimates are wanted.
        var period = config.EvaluationPeriod.ToTimeSpan();
        var counters = ingest.States.Newest(TimeSpan.FromSeconds(Math.Clamp(period.TotalSeconds, 0.05, 1)), services.Scheduler);
        var estimates = ingest.States.Where(state => !state.Rebinning).Select(state => state.ToEvaluate)
            .Evaluate(period, workers, services.Scheduler)
            .Where(_ => !closing.IsCancellationRequested)
            .Do(result => evaluation = result);
        evaluating = counters.Select(_ => true).Merge(estimates.Select(_ => true)).Subscribe(changed);
    }

    public string Name { get; }

    public DateTimeOffset Created { get; }

    public ExperimentState State => ingest.State;

    /// <summary>What the latest estimates were computed from.</summary>
    public EvaluationResult? Evaluation => evaluation;

    public Update Latest
    {
        get
        {
            // Read first, so that the estimates are never newer than the counters beside them.
            var estimates = evaluation;
            return State.ToUpdate(Name, estimates);
        }
    }

    /// <summary>Queues a batch, waiting while the queue is full. The inner task ends when the batch is accepted or refused.</summary>
    public ValueTask<Task<Ack>> EnqueueAsync(Batch batch, CancellationToken cancellation) => ingest.EnqueueAsync(batch, cancellation);

    public async Task<Ack> SubmitAsync(Batch batch, CancellationToken cancellation) => await await EnqueueAsync(batch, cancellation);

    /// <summary>Changes the analysis, also of a finished experiment. The estimates follow, from all data so far.</summary>
    public Task ChangeAsync(Func<Analysis, Analysis> change, CancellationToken cancellation) => ingest.ChangeAsync(change, cancellation);

    public Task<Note> AddNoteAsync(string text, CancellationToken cancellation) => ingest.AddNoteAsync(text, cancellation);

    /// <summary>Runs work that was asked for on the estimators' threads, behind fresh estimates, and holds no pool thread meanwhile.</summary>
    public Task<T> ComputeAsync<T>(Func<Workers, T> work, CancellationToken cancellation) => Task.Factory.StartNew(
        () =>
        {
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, closing.Token);
            var own = workers with { Cancellation = stop.Token };
            return own.Run(() => work(own));
        },
        cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>Details from the data at this moment.</summary>
    public Task<PopulationDetails> DetailsAsync(DetailsRequest request, CancellationToken cancellation) =>
        ComputeAsync(own => PopulationDetails.Of(State.ToEvaluate, request, own), cancellation);

    /// <summary>Ends ingest. The final estimates follow.</summary>
    public Task StopAsync(CancellationToken cancellation) => ingest.FinishAsync(cancellation);

    /// <summary>Ends ingest, and returns the final update once it is computed.</summary>
    public async Task<Update> FinishAsync(CancellationToken cancellation)
    {
        await StopAsync(cancellation);
        return await WatchAsync(cancellation).LastAsync(cancellation);
    }

    /// <summary>The latest update, then the newest whenever there is one and the reader is ready. Ends after a final update.</summary>
    public async IAsyncEnumerable<Update> WatchAsync([EnumeratorCancellation] CancellationToken cancellation)
    {
        var signals = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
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
        }
        while (await signals.Reader.WaitToReadAsync(cancellation));

        throw Ingest.Stopping();
    }

    /// <summary>Takes the batches already queued, then stops.</summary>
    public async ValueTask DisposeAsync()
    {
        await ingest.DisposeAsync();
        await closing.CancelAsync();
        evaluating.Dispose();
    }
}
