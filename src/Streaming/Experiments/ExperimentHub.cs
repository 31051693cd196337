using System.Reactive.Concurrency;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>A server's experiments, by name: all those that have a journal in its data folder.</summary>
internal sealed class ExperimentHub : IAsyncDisposable
{
    private readonly OrderedDictionary<string, StoredExperiment> experiments = [];
    private readonly SemaphoreSlim creating = new(1);
    private readonly List<string> problems = [];
    private readonly DataFolder folder;
    private readonly ExperimentServices services;
    private readonly IDisposable tidying;

    /// <summary>
    /// Restores every experiment. A journal that cannot be opened is reported, and does not stop the others.
    /// </summary>
    public ExperimentHub(string dataFolder, ExperimentServices services)
    {
        (folder, this.services) = (new(dataFolder), services);
        foreach (var path in folder.Journals())
        {
            try
            {
                var summary = DataFolder.LoadSummary(path);
                var name = summary?.Name ?? JournalReader.Creation(path).Name;
                experiments[name] = experiments.ContainsKey(name)
                    ? throw Refuse.Invalid($"Another journal has the same experiment, '{name}'. Move one of them away.")
                    : StoredExperiment.Open(path, summary, services);
            }
            catch (Exception error)
            {
                services.Log.NotOpened(path, error.Message);
                problems.Add($"{Path.GetFileName(path)} was not opened: {error.Message}");
            }
        }

        tidying = services.Scheduler.SchedulePeriodic(services.Linger / 4, () => _ = PutAwayIdleAsync(services.Linger));
    }

    public string Location => folder.Location;

    public MemoryBudget Memory => services.Memory;

    /// <summary>A sentence for each journal that could not be opened.</summary>
    public IReadOnlyList<string> Problems => problems;

    /// <summary>Why batches are refused, for each experiment that cannot take any at the moment.</summary>
    public IEnumerable<string> Faults =>
        All.Select(entry => entry.Value.Loaded?.State)
            .Select(state => state?.Breakdown ?? state?.WriteFailure)
            .OfType<string>();

    /// <summary>By name, oldest first.</summary>
    public IReadOnlyList<KeyValuePair<string, StoredExperiment>> All
    {
        get
        {
            lock (experiments)
            {
                return [.. experiments];
            }
        }
    }

    public async Task<StoredExperiment> CreateAsync(
        string name,
        ExperimentConfig config,
        bool existOk,
        CancellationToken cancellation
    )
    {
        Names.Check(name, "experiment");
        config.Validate();
        await creating.WaitAsync(cancellation);
        try
        {
            return Find(name) is { } existing
                ? Reuse(name, existing, config, existOk)
                : await AddAsync(new(services.Now, name, config));
        }
        finally
        {
            creating.Release();
        }
    }

    public StoredExperiment Stored(string name)
    {
        if (Find(name) is { } found)
        {
            return found;
        }

        if (name.Length == 0)
        {
            throw Refuse.Invalid($"experiment is empty. Give the name that it was created with.");
        }

        var others = All.Count > 0 ? ", or use one of " + Names.List(All.Reverse().Select(entry => entry.Key)) : "";
        throw Refuse.As(
            Refusal.NotFound,
            $"experiment '{Names.Excerpt(name)}' does not exist. Create it first{others}."
        );
    }

    /// <summary>Reopens the experiment if it has left memory.</summary>
    public async ValueTask<Experiment> GetAsync(string name, CancellationToken cancellation)
    {
        // Otherwise what it shows would depend on which other experiments were looked at lately.
        var stored = Stored(name);
        if (stored.Loaded is null && stored.Summary.EstimatedBytes > services.Memory.Spare)
        {
            await PutAwayIdleAsync(TimeSpan.Zero);
        }

        return await stored.GetAsync(cancellation);
    }

    public async ValueTask DisposeAsync()
    {
        tidying.Dispose();
        foreach (var (_, experiment) in All)
        {
            await experiment.DisposeAsync();
        }

        folder.Dispose();
    }

    private static StoredExperiment Reuse(string name, StoredExperiment existing, ExperimentConfig config, bool existOk)
    {
        var same = existing.Loaded is { } running && config.SameAs(running.State.Creation.Config);
        if (existOk && same && !existing.Finished)
        {
            return existing;
        }

        var how =
            existing.Finished ? " and is finished"
            : same ? ""
            : " with another configuration";
        throw Refuse.As(Refusal.AlreadyExists, $"experiment '{name}' already exists{how}. Choose another name.");
    }

    private StoredExperiment? Find(string name)
    {
        lock (experiments)
        {
            return experiments.GetValueOrDefault(name);
        }
    }

    private async Task<StoredExperiment> AddAsync(ExperimentCreated created)
    {
        if (All.Count >= Limits.Experiments || All.Count(entry => !entry.Value.Finished) >= Limits.RunningExperiments)
        {
            throw Refuse.OverLimit(
                $"The server holds at most {Limits.RunningExperiments} running experiments and "
                    + $"{Limits.Experiments} in all. Finish some, or move old journals out of its data folder."
            );
        }

        var needed = MemoryBudget.Estimate(
            created.Config,
            Math.Max(1, created.Config.Units.Count),
            created.Config.Stimuli.Select(_ => 0)
        );
        services.Memory.CheckRoomFor(needed);
        EntryCodec.CheckLength(created);

        try
        {
            var path = folder.PathFor(created);
            var stored = await Task.Factory.StartNew(
                () => StoredExperiment.Create(path, created, services),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
            lock (experiments)
            {
                experiments[created.Name] = stored;
            }

            services.Log.Created(created.Name, path);
            return stored;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Refuse.As(
                Refusal.Unavailable,
                $"The server cannot write a journal ({error.Message.TrimEnd('.')}). "
                    + $"Free some disk space, and try again."
            );
        }
    }

    private Task PutAwayIdleAsync(TimeSpan unused) =>
        Task.WhenAll(
            All.Where(entry => entry.Value.Loaded is not null).Select(entry => entry.Value.PutAwayIfIdleAsync(unused))
        );
}
