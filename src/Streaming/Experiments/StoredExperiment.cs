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

    public static StoredExperiment Create(string path, ExperimentCreated created, ExperimentServices services) =>
        new(path, services)
        {
            loaded = new(new(created, services.Memory), services.Disk(FileJournal.Create(path, created)), services),
        };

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

        var (replay, journal) = stored.Restore();
        if (replay.State.Finished)
        {
            journal.Dispose();
            replay.Dispose();
            DataFolder.SaveSummary(path, stored.putAway = ExperimentSummary.Of(replay.State, path));
        }
        else
        {
            stored.loaded = new(replay, journal, services);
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
                ? throw Ingest.Stopping()
                : await Task.Factory.StartNew(
                    Reopen,
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                );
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
                if ((putAway = ExperimentSummary.Of(experiment.State, path)).Finished)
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

    private Experiment Reopen()
    {
        try
        {
            var (replay, journal) = Restore();
            return new(replay, journal, services);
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

    private (RestoredExperiment Replay, IJournal Journal) Restore()
    {
        var replay = new RestoredExperiment(JournalReader.Creation(path), services.Memory);
        IJournal? journal = null;
        try
        {
            replay.Apply(JournalReader.Read(path), CancellationToken.None);
            journal = services.Disk(new FileJournal(path, replay.Tail?.Start ?? new FileInfo(path).Length));
            if (replay.Tail is { } tail)
            {
                Cut(tail, replay, journal);
            }
        }
        catch
        {
            journal?.Dispose();
            replay.Dispose();
            throw;
        }

        if (replay.State.DamagedPlaces > 0)
        {
            services.Log.Damaged(path, replay.State.DamagedPlaces);
        }

        services.Log.Restored(replay.State.Creation.Name, path);
        return (replay, journal);
    }

    // Damage to the last records looks just like a torn write, so the bytes are kept beside the journal before they go.
    private void Cut(Unreadable tail, RestoredExperiment replay, IJournal journal)
    {
        JournalEntry[] cut = [new TailCut(services.Now, tail.Bytes)];
        try
        {
            using (
                var source = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
                {
                    Position = tail.Start,
                }
            )
            using (var kept = File.Create(FormattableString.Invariant($"{path}.cut-at-{tail.Start}")))
            {
                source.CopyTo(kept);
            }

            journal.Append(cut);
        }
        catch (IOException error)
        {
            // A full disk must not keep the experiment from coming back. The next write that succeeds replaces the
            // tail.
            services.Log.WriteFailed(replay.State.Creation.Name, error.Message);
        }

        replay.Apply(cut, CancellationToken.None);
        services.Log.TailWasCut(tail.Bytes, path);
    }
}
