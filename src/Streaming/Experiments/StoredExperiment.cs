using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// An experiment with a journal file. Once finished it can leave memory, and comes back when it is asked for.
/// </summary>
internal sealed class StoredExperiment : IAsyncDisposable
{
    private readonly SemaphoreSlim turn = new(1);
    private readonly string path;
    private readonly ExperimentServices services;
    private volatile Experiment? loaded;
    private ExperimentSummary? putAway;
    private long lastUse;
    private bool disposed;

    private StoredExperiment(string path, ExperimentServices services) => (this.path, this.services) = (path, services);

    public Experiment? Loaded => loaded;

    public bool Finished => loaded?.State.Finished ?? true;

    public ExperimentSummary Summary =>
        loaded is { } experiment ? ExperimentSummary.Of(experiment.State, path) : putAway!;

    public static StoredExperiment Create(string path, ExperimentCreated created, ExperimentServices services)
    {
        var journal = services.Disk(FileJournal.Create(path, created));
        var stored = new StoredExperiment(path, services);
        stored.loaded = stored.Start(new(created), journal);
        return stored;
    }

    /// <summary>
    /// Restores a running experiment now, and leaves a finished one on disk. With a saved summary, the journal is not
    /// read.
    /// </summary>
    public static StoredExperiment Open(string path, ExperimentSummary? saved, ExperimentServices services)
    {
        var stored = new StoredExperiment(path, services) { putAway = saved };
        if (saved is not null)
        {
            return stored;
        }

        var (record, journal) = stored.Recover();
        if (record.Finished)
        {
            journal.Dispose();
            DataFolder.SaveSummary(path, stored.putAway = ExperimentSummary.Of(record, path));
        }
        else
        {
            stored.loaded = stored.Start(record, journal);
        }

        return stored;
    }

    public async ValueTask<Experiment> GetAsync(CancellationToken cancellation)
    {
        Volatile.Write(ref lastUse, services.Now.UtcTicks);
        if (loaded is { } experiment)
        {
            return experiment;
        }

        await turn.WaitAsync(cancellation);
        try
        {
            return loaded ??= disposed
                ? throw Refuse.Stopping()
                : await Task.Factory.StartNew(Reopen, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Leaves memory if it is finished and has not been asked for in this long.</summary>
    public Task PutAwayIfIdleAsync(TimeSpan unused) =>
        UnloadAsync(experiment =>
            services.Now.UtcTicks - Volatile.Read(ref lastUse) >= unused.Ticks && experiment.IsIdle
        );

    public async ValueTask DisposeAsync()
    {
        disposed = true;
        await UnloadAsync(_ => true);
    }

    private async Task UnloadAsync(Func<Experiment, bool> due)
    {
        await turn.WaitAsync();
        try
        {
            if (loaded is { } experiment && due(experiment))
            {
                (putAway, loaded) = (Summary, null);
                await experiment.DisposeAsync();
                putAway = ExperimentSummary.Of(experiment.State, path);
                if (putAway.Finished)
                {
                    DataFolder.SaveSummary(path, putAway);
                }
            }
        }
        finally
        {
            turn.Release();
        }
    }

    // Once finished it leaves memory, even while it is being looked at, when a running experiment needs the room.
    private Experiment Start(ExperimentRecord record, IJournal journal)
    {
        Experiment? started = null;
        var memory = services.Memory.For(
            () => record.Finished || started is { State.Finished: true },
            () => Task.Run(() => UnloadAsync(experiment => experiment == started))
        );
        return started = new(record, journal, services with { Memory = memory });
    }

    private Experiment Reopen()
    {
        try
        {
            var (record, journal) = Recover();
            return Start(record, journal);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Refuse.As(
                Refusal.WrongState,
                $"The journal of experiment '{putAway!.Name}' cannot be opened "
                    + $"({error.Message.TrimEnd('.')}). Put it back, or restart the server."
            );
        }
    }

    private (ExperimentRecord Record, IJournal Journal) Recover() =>
        JournalRecovery.Open(path, services.Disk, services.Now, services.Log);
}
