using System.Reactive.Subjects;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// The binning stages at one bin width, with a way to push entries in and read the result. One thread at a time. If it
/// runs out of memory it stops binning and only counts, so that recording to the journal can go on.
/// </summary>
internal sealed class Pipeline : IDisposable
{
    private readonly Subject<AdmittedBatch> batches = new();
    private readonly MemoryBudget budget;
    private readonly int[] bins;
    private long reserved;
    private int reservedUnits = -1;
    private bool afterGap;

    public Pipeline(ExperimentConfig config, MemoryBudget budget)
    {
        (this.budget, Snapshot) = (budget, Snapshot.Empty(config));
        bins = [.. Snapshot.Data.Stimuli.Select(stimulus => stimulus.Bins)];
        batches
            .BinIntoRepeats(config)
            .Accumulate(config)
            .Subscribe(next => Snapshot = next, error => Suspend($"binning failed ({error.Message.TrimEnd('.')})"));
    }

    public Snapshot Snapshot { get; private set; }

    /// <summary>Takes an entry that has been applied, with the batch and the roster that resulted.</summary>
    public void Feed(JournalEntry entry, AdmittedBatch? batch, Roster roster)
    {
        if (batch is not null)
        {
            Reserve(batch, roster);
            if (Snapshot.Suspension is null)
            {
                batches.OnNext(afterGap ? batch with { AfterGap = true } : batch);
                afterGap = false;
            }

            Snapshot = Snapshot.Suspension is null
                ? Snapshot
                : Snapshot with
                {
                    Unbinned = Snapshot.Unbinned + batch.Ticks.Length,
                };
            batch.Units.GiveBack();
        }
        else if (entry is ExperimentFinished && Snapshot.Suspension is null)
        {
            // An empty batch carries a gap that no other has followed.
            batches.OnNext(new("", roster.Units, [], [], [], [], null, null) { AfterGap = afterGap });
            batches.OnCompleted();
        }
        else
        {
            afterGap |= entry is Unreadable;
        }
    }

    /// <summary>Gives up its share of the budget, for the pipeline that will replace it.</summary>
    public void Release() => budget.Release(Interlocked.Exchange(ref reserved, 0));

    public void Dispose()
    {
        batches.Dispose();
        Release();
    }

    private void Reserve(AdmittedBatch batch, Roster roster)
    {
        if (Snapshot.Suspension is not null || (batch.Onsets.Length == 0 && roster.Units.Count == reservedUnits))
        {
            return;
        }

        var needed = roster
            .RepeatCounts.Select(
                (repeats, stimulus) => MemoryBudget.Stored(roster.Units.Count, bins[stimulus], repeats)
            )
            .Sum();
        if (budget.TryReserve(needed - reserved))
        {
            (reserved, reservedUnits) = (needed, roster.Units.Count);
        }
        else
        {
            Suspend($"the binned spikes have reached the memory budget of {MemoryBudget.Describe(budget.Limit)}");
        }
    }

    public void Suspend(string reason) => Snapshot = Snapshot with { Suspension = reason };
}
