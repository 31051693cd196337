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
        stored.loaded = stored.Start(finished: false, own => new(new(created), journal, own));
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

        stored.loaded = stored.Start(finished: false, own => stored.Recover(own, unlessFinished: true));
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
    private Experiment? Start(bool finished, Func<ExperimentServices, Experiment?> create)
    {
        Experiment? started = null;
        var memory = services.Memory.For(
            () => finished || started is { State.Finished: true },
            () => Task.Run(() => UnloadAsync(experiment => experiment == started))
        );
        return started = create(services with { Memory = memory });
    }

    private Experiment Reopen()
    {
        try
        {
            return Start(putAway!.Finished, own => Recover(own, unlessFinished: false))!;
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

    private Experiment? Recover(ExperimentServices own, bool unlessFinished)
    {
        using var bins = new EarlyBinning(own.Memory);
        var (record, journal) = JournalRecovery.Open(path, own.Disk, own.Now, own.Log, bins.Add);
        if (!record.Finished || !unlessFinished)
        {
            return new(record, journal, own, bins.Take(record.Config));
        }

        journal.Dispose();
        DataFolder.SaveSummary(path, putAway = ExperimentSummary.Of(record, path));
        return null;
    }
}
