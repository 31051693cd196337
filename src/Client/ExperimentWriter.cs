using Grpc.Core;
using NoiseSynergy.V1;

namespace NoiseSynergy.Client;

/// <summary>
/// Sends events to one experiment. Adding one never waits for the network: events are gathered into batches, which are
/// kept until the server has acknowledged them and resent as often as it takes, so each counts exactly once.
/// Thread-safe. If the server refuses a batch, or TLS is set up wrongly, every later call throws an
/// <see cref="RpcException"/> that says why.
/// </summary>
public sealed class ExperimentWriter
{
    // Under 1 MB, so that catching up after an outage stays far below the server's limit for a message.
    private const int SpikesPerBatch = 50_000;

    // The server's limits for the warnings in a batch, and for the length of one.
    private const int OthersPerBatch = 100;
    private const int WarningLength = 500;

    // About one bin: unnoticeable as a delay, and it keeps the calls to 50 a second.
    private static readonly TimeSpan Gathering = TimeSpan.FromMilliseconds(20);

    // Longer than a slow disk takes. A call on a connection that died silently is then made again.
    private static readonly TimeSpan CallTime = TimeSpan.FromSeconds(30);

    private readonly object gate = new();
    private readonly Queue<Batch> unacknowledged = new();
    private readonly Dictionary<string, uint> numbers = [];
    private readonly ExperimentService.ExperimentServiceClient service;
    private readonly Retry retry;
    private readonly string experiment;
    private readonly long mostBuffered;
    private readonly Task sending;

    // A new name for each writer, so that a restarted program can never collide with its own earlier batches.
    private readonly string source = "writer-" + Guid.NewGuid().ToString("N");
    private string clockRun = "";
    private Batch? open;
    private ulong lastSequence;
    private uint nextNumber;
    private long buffered;
    private bool created;
    private bool finished;
    private volatile string? problem;

    internal ExperimentWriter(
        ExperimentService.ExperimentServiceClient service,
        Retry retry,
        string experiment,
        ExperimentConfig? config,
        long mostBuffered,
        CancellationToken disposed
    )
    {
        (this.service, this.retry, this.experiment, this.mostBuffered) = (service, retry, experiment, mostBuffered);
        foreach (var unit in config?.Units ?? [])
        {
            numbers[unit.Name] = unit.Number;
        }

        nextNumber = numbers.Count == 0 ? 0 : numbers.Values.Max() + 1;
        sending = Task.Run(() => SendAllAsync(config, disposed), disposed);
    }

    /// <summary>The spikes that the server has not acknowledged yet.</summary>
    public long BufferedSpikes => Interlocked.Read(ref buffered);

    /// <summary>Why events are being held back, or null while they get through.</summary>
    public string? Problem => problem;

    /// <summary>
    /// Adds a spike. Throws an <see cref="InvalidOperationException"/> if
    /// <see cref="ClientOptions.MostBufferedSpikes"/> are already held.
    /// </summary>
    public void AddSpike(string unit, long tick)
    {
        lock (gate)
        {
            if (buffered >= mostBuffered)
            {
                ThrowIfFailed();
                throw new InvalidOperationException(
                    $"The server has been away for so long that no more spikes can be held: {problem}"
                );
            }

            var batch = Open();
            if (!numbers.TryGetValue(unit, out var number))
            {
                batch.NewUnits.Add(new Unit { Number = number = numbers[unit] = nextNumber++, Name = unit });
            }

            batch.Units.Add(number);
            batch.Ticks.Add(tick);
            Interlocked.Increment(ref buffered);
        }
    }

    /// <summary>Adds the start of a repeat. The stimulus may be left empty if the experiment has only one.</summary>
    public void AddOnset(long tick, string stimulus = "") =>
        Change(batch => batch.Onsets.Add(new Onset { Tick = tick, Stimulus = stimulus }));

    /// <summary>Says that the repeat with this onset must not be used.</summary>
    public void AbortRepeat(long onset, string stimulus = "") =>
        Change(batch => batch.Aborted.Add(new Onset { Tick = onset, Stimulus = stimulus }));

    /// <summary>
    /// Promises that the rig's clock has reached this tick, and that every spike before it has been added.
    /// </summary>
    public void AdvanceTo(long watermark) =>
        Change(batch => batch.Watermark = batch.HasWatermark ? Math.Max(batch.Watermark, watermark) : watermark);

    /// <summary>
    /// Says that the rig's clock has started again: every tick added from now on is on a new run of it. The server lays
    /// that run after all earlier ones, and aborts the repeats that were open.
    /// </summary>
    /// <param name="name">
    /// Needed only if several senders share the clock: give each the same one, and a new one for every run.
    /// </param>
    public void StartNewRun(string name = "")
    {
        lock (gate)
        {
            (clockRun, open) = (string.IsNullOrEmpty(name) ? Guid.NewGuid().ToString("N") : name, null);
            Open();
        }
    }

    /// <summary>Tells the experimenter of a fault, such as lost packets. Text past 500 characters is cut off.</summary>
    public void Warn(string message)
    {
        var printable = string.Concat(message.Take(WarningLength).Select(c => char.IsControl(c) ? ' ' : c));
        Change(batch => batch.Warnings.Add(printable));
    }

    /// <summary>Waits until the server has acknowledged everything added so far.</summary>
    public async Task FlushAsync(CancellationToken cancellationToken = default)
    {
        ulong wanted;
        lock (gate)
        {
            wanted = lastSequence;
        }

        while (!Reached(wanted))
        {
            await Task.Delay(Gathering, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Flushes, finishes the experiment, and returns its final update.</summary>
    public async Task<Update> FinishAsync(CancellationToken cancellationToken = default)
    {
        lock (gate)
        {
            finished = true;
        }

        await FlushAsync(cancellationToken).ConfigureAwait(false);
        var request = new FinishExperimentRequest { Experiment = experiment, Whole = true };
        var options = new CallOptions(cancellationToken: cancellationToken);
        return await CallAsync(() => service.FinishExperimentAsync(request, options), cancellationToken)
            .ConfigureAwait(false);
    }

    private static bool IsFull(Batch batch) =>
        batch.Ticks.Count >= SpikesPerBatch
        || batch.Onsets.Count + batch.Aborted.Count + batch.Warnings.Count >= OthersPerBatch;

    private void Change(Action<Batch> change)
    {
        lock (gate)
        {
            change(Open());
        }
    }

    private Batch Open()
    {
        ThrowIfFailed();
        if (finished)
        {
            throw new InvalidOperationException("The experiment is finished, and takes no more events.");
        }

        if (open is null || IsFull(open))
        {
            open = new()
            {
                Experiment = experiment,
                Source = source,
                Sequence = ++lastSequence,
                ClockRun = clockRun,
            };
            unacknowledged.Enqueue(open);
        }

        return open;
    }

    private bool Reached(ulong sequence)
    {
        ThrowIfFailed();
        lock (gate)
        {
            return created && (unacknowledged.Count == 0 || unacknowledged.Peek().Sequence > sequence);
        }
    }

    private void ThrowIfFailed()
    {
        if (sending.IsCompleted)
        {
            sending.GetAwaiter().GetResult();
        }
    }

    private async Task SendAllAsync(ExperimentConfig? config, CancellationToken disposed)
    {
        CallOptions Soon() => new(deadline: DateTime.UtcNow + CallTime, cancellationToken: disposed);
        AsyncUnaryCall<Experiment> FindOrCreate() =>
            config is null
                ? service.GetExperimentAsync(new() { Experiment = experiment }, Soon())
                : service.CreateExperimentAsync(
                    new()
                    {
                        Experiment = experiment,
                        Config = config,
                        ExistOk = true,
                    },
                    Soon()
                );

        await CallAsync(FindOrCreate, disposed).ConfigureAwait(false);
        while (true)
        {
            Batch? next;
            lock (gate)
            {
                (created, next) = (true, unacknowledged.Count > 0 ? unacknowledged.Peek() : null);
                if (next is null && finished)
                {
                    return;
                }

                // A batch that has been tried may have got through, so it must never change again.
                open = ReferenceEquals(next, open) ? null : open;
            }

            if (next is not null)
            {
                await CallAsync(() => service.IngestBatchAsync(next, Soon()), disposed).ConfigureAwait(false);
                lock (gate)
                {
                    Interlocked.Add(ref buffered, -unacknowledged.Dequeue().Ticks.Count);
                    if (unacknowledged.Count > 1)
                    {
                        continue;
                    }
                }
            }

            await Task.Delay(Gathering, disposed).ConfigureAwait(false);
        }
    }

    private async Task<T> CallAsync<T>(Func<AsyncUnaryCall<T>> call, CancellationToken cancellation)
    {
        void Waiting(RpcException error) =>
            problem = Retry.Answered(error) ? error.Status.Detail : "The server cannot be reached.";

        var answer = await retry.RunAsync(() => call().ResponseAsync, Waiting, cancellation).ConfigureAwait(false);
        problem = null;
        return answer;
    }
}
