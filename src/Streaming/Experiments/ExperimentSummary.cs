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
    public static ExperimentSummary Of(ExperimentState state, string journal) =>
        new(
            state.Creation.Name,
            state.Creation.Time,
            state.Config,
            state.Finished,
            state.Roster.Progress.ToDictionary(),
            [.. state.Roster.Units.Select(unit => unit.Name).Order(Names.Order)],
            MemoryBudget.Estimate(state.Config, Math.Max(1, state.Roster.Units.Count), state.Roster.RepeatCounts),
            Path.GetFileName(journal)
        );
}
