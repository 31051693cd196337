using System.Reactive.Subjects;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;
using NoiseSynergy.Streaming.Storage;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>The binning stages at one bin width, with a way to push batches in and read the result. One thread at a time.</summary>
internal sealed class Pipeline : IDisposable
{
    private readonly Subject<AdmittedBatch> batches = new();
    private Roster replayed;

    public Pipeline(ExperimentConfig config)
    {
        (replayed, Snapshot) = (Roster.Start(config), Snapshot.Empty(config));
        batches.BinIntoRepeats(config).Accumulate(config).Subscribe(next => Snapshot = next);
    }

    public Snapshot Snapshot { get; private set; }

    public void Add(AdmittedBatch batch) => batches.OnNext(batch);

    public void Finish() => batches.OnCompleted();

    /// <summary>Catches up with a journal, from its start or from where the last call ended. Returns the roster that results.</summary>
    public Roster Replay(IEnumerable<JournalEntry> entries, CancellationToken cancellation)
    {
        foreach (var entry in entries)
        {
            cancellation.ThrowIfCancellationRequested();
            if (entry is BatchAccepted accepted)
            {
                (replayed, var admitted) = replayed.Admit(accepted.Batch);
                Add(admitted!);
            }
            else if (entry is ExperimentFinished)
            {
                Finish();
            }
        }

        return replayed;
    }

    public void Dispose() => batches.Dispose();
}
