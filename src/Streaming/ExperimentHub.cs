using System.Text.Json;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Streaming;

/// <summary>A server's experiments, by name.</summary>
internal sealed class ExperimentHub(ExperimentServices services) : IAsyncDisposable
{
    private readonly OrderedDictionary<string, Experiment> experiments = [];

    /// <summary>Oldest first.</summary>
    public IReadOnlyList<Experiment> All
    {
        get
        {
            lock (experiments)
            {
                return [.. experiments.Values];
            }
        }
    }

    public Experiment Create(string name, ExperimentConfig config, bool existOk = false)
    {
        lock (experiments)
        {
            if (!experiments.TryGetValue(name, out var existing))
            {
                return experiments[name] = new(name, config, services);
            }

            config.Validate();
            var same = JsonSerializer.Serialize(config) == JsonSerializer.Serialize(existing.State.Config);
            var finished = existing.State.Snapshot.Finished;
            return existOk && same && !finished ? existing
                : throw Refuse.As(Refusal.AlreadyExists, $"experiment '{name}' already exists{(finished ? " and is finished" : same ? "" : " with another configuration")}. Choose another name.");
        }
    }

    public Experiment Get(string name)
    {
        lock (experiments)
        {
            return experiments.TryGetValue(name, out var experiment) ? experiment
                : name.Length == 0 ? throw Refuse.Invalid($"experiment is empty. Give the name that it was created with.")
                : throw Refuse.As(Refusal.NotFound, $"experiment '{Names.Excerpt(name)}' does not exist. Create it first{(experiments.Count > 0 ? ", or use one of " + Names.List(experiments.Keys.Reverse()) : "")}.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var experiment in All)
        {
            await experiment.DisposeAsync();
        }
    }
}
