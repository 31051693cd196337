using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// Builds an experiment's state again from its journal, by the same steps that built it the first time.
/// </summary>
internal sealed class RestoredExperiment : IDisposable
{
    private ExperimentState state;

    /// <summary>
    /// The spikes are binned at <paramref name="binWidth"/>, or else at the width that the experiment began with.
    /// </summary>
    public RestoredExperiment(ExperimentCreated created, MemoryBudget budget, Duration? binWidth = null)
    {
        Pipeline = new(
            created.Config with
            {
                Analysis = created.Config.Analysis with { BinWidth = binWidth ?? created.Config.Analysis.BinWidth },
            },
            budget
        );
        state = new(created, Roster.Start(created.Config), Pipeline.Snapshot);
    }

    public Pipeline Pipeline { get; }

    public ExperimentState State => state with { Snapshot = Pipeline.Snapshot };

    /// <summary>
    /// The incomplete record at the end of the last entries given, if there was one. It is not applied.
    /// </summary>
    public Unreadable? Tail { get; private set; }

    /// <summary>
    /// Goes on from where the last call ended. Each batch is also shown to <paramref name="onBatch"/>.
    /// </summary>
    public void Apply(
        IEnumerable<JournalEntry> entries,
        CancellationToken cancellation,
        Action<AdmittedBatch>? onBatch = null
    )
    {
        foreach (var entry in entries)
        {
            cancellation.ThrowIfCancellationRequested();
            if (entry is Unreadable { AtEnd: true } tail)
            {
                Tail = tail;
                continue;
            }

            var (applied, admitted) = (entry, default(AdmittedBatch));
            try
            {
                (state, admitted) = state.Apply(entry);
            }
            catch (RefusedException)
            {
                // It depends on something that damage took away.
                (state, _) = state.Apply(applied = new Unreadable(0, 0, AtEnd: false));
            }

            // First, since the pipeline gives the batch's units back to their pool.
            if (admitted is not null)
            {
                onBatch?.Invoke(admitted);
            }

            Pipeline.Feed(applied, admitted, state.Roster);
        }
    }

    public void Dispose() => Pipeline.Dispose();
}
