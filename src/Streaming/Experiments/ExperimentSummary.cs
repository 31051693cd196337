using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// What can be said of an experiment without its spikes. The fields are explained in experiment.proto.
/// </summary>
internal sealed record ExperimentSummary(
    string Name,
    DateTimeOffset Created,
    ExperimentConfig Config,
    bool Finished,
    IReadOnlyDictionary<string, ulong> Sources,
    IReadOnlyList<string> Units,
    long EstimatedBytes,
    string Journal
)
{
    /// <summary>With the numbers that the excluded repeats and started epochs have now.</summary>
    public static ExperimentSummary Of(ExperimentState state, string journal) =>
        Of(state.Record, journal) with
        {
            Config = state.Config with { Analysis = state.Analysis },
        };

    public static ExperimentSummary Of(ExperimentRecord record, string journal)
    {
        var (created, batches) = (record.Creation, record.Batches);
        var sources = batches.Senders.ToDictionary(sender => sender.Key, sender => sender.Value.LastSequence);
        string[] units = [.. batches.UnitTable.Units.Select(unit => unit.Name).Order(Names.Order)];
        var bytes = MemoryBudget.Estimate(record.Config, Math.Max(1, units.Length), batches.RepeatCounts);
        var file = Path.GetFileName(journal);
        return new(created.Name, created.Time, record.Config, record.Finished, sources, units, bytes, file);
    }
}
