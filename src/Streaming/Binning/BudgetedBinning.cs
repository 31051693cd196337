using System.Reactive.Subjects;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>
/// The binning stages at one bin width, within the memory budget. One thread at a time. If they fail or run out of
/// memory it only counts spikes from then on, so that recording to the journal can go on.
/// </summary>
internal sealed class BudgetedBinning : IDisposable
{
    private readonly Subject<AdmittedBatch> batches = new();
    private readonly MemoryReservation reservation;
    private readonly long limit;
    private readonly BinningNeeds needs;
    private bool outOfMemory;

    public BudgetedBinning(BinningStages stages, ExperimentConfig config, MemoryBudget budget)
    {
        (reservation, limit, Snapshot) = (new(budget), budget.Limit, Snapshot.Empty(config));
        needs = new(Snapshot);
        stages(batches, config).Subscribe(next => Snapshot = next, Suspend);
    }

    public Snapshot Snapshot { get; private set; }

    /// <summary>It ran out of memory, and by now everything would fit.</summary>
    public bool WouldFitNow => outOfMemory && reservation.CouldBecome(needs.Bytes);

    public void Add(AdmittedBatch batch)
    {
        Reserve(batch);
        if (Snapshot.Suspension is null)
        {
            batches.OnNext(batch);
            if (Snapshot.Suspension is null)
            {
                // The repeats that it closed need less now.
                Reserve(new(batch.AllUnits, batch.RepeatCounts));
            }
        }

        if (Snapshot.Suspension is not null)
        {
            Snapshot = Snapshot with { Unbinned = Snapshot.Unbinned + batch.Ticks.Length };
        }

        batch.Units.GiveBack();
    }

    public void Suspend(Exception error) =>
        Snapshot = Snapshot with { Suspension = $"binning failed ({error.Message.TrimEnd('.')})" };

    /// <summary>Gives up its share of the budget, from any thread. It can go on binning until it is replaced.</summary>
    public void Dispose() => reservation.Dispose();

    private void Reserve(AdmittedBatch batch)
    {
        needs.Add(batch, Snapshot);
        if (Snapshot.Suspension is null && !reservation.TryBecome(needs.Bytes))
        {
            var reason = $"the binned spikes have reached the memory budget of {MemoryBudget.Describe(limit)}";
            (outOfMemory, Snapshot) = (true, Snapshot with { Suspension = reason });
        }
    }
}
