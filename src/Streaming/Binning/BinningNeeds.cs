using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>The memory that binning needs for the batches so far, worked out before each is binned.</summary>
internal sealed class BinningNeeds(Snapshot empty)
{
    // The stimuli of repeats that no spike has reached, by onset. A schedule sent in advance has no bins yet.
    private readonly PriorityQueue<int, long> ahead = new();
    private readonly int[] aheadOf = new int[Limits.Stimuli];
    private (int Units, object? Stimuli) counted = (-1, null);
    private long newest = long.MinValue;
    private long stored;
    private long open;
    private long aborts;
    private long spikes;
    private long mostTimed;

    public long Bytes => stored + open + MemoryBudget.Aborted(aborts) + MemoryBudget.Timed(Math.Min(spikes, mostTimed));

    /// <summary>Once binning has stopped nothing closes, so the open repeats count as they were then.</summary>
    public void Add(AdmittedBatch batch, Snapshot before)
    {
        var (units, binning) = (batch.AllUnits.Count, before.Suspension is null);
        aborts = (binning ? before.Data.Aborted.Count : aborts) + batch.Aborted.Length;
        spikes += batch.Ticks.Length;
        var started = binning && Start(batch);
        if (!started && batch.Onsets.Length == 0 && counted == (units, before.Data.Stimuli))
        {
            return;
        }

        var tooLate = before.TooLate.ToLookup(key => key.Stimulus);
        long OpenOf(int repeats, int s)
        {
            var ended = (before.Data.Stimuli.ElementAtOrDefault(s)?.Repeats.Count ?? 0) + tooLate[s].Count();
            return MemoryBudget.Open(units, empty.BinsOf(s), Math.Max(0, repeats - aheadOf[s] - ended));
        }

        long StoredOf(int repeats, int s) =>
            MemoryBudget.Kept(units, empty.BinsOf(s), repeats)
            + MemoryBudget.Counted(empty.Data.KeepsCounts ? units : 0, empty.BinsOf(s), repeats);

        counted = (units, before.Data.Stimuli);
        mostTimed =
            (long)SpikeSteps.Most(empty.Data.Realigns)
            * batch.RepeatCounts.Where((_, s) => empty.BinsOf(s) >= Latencies.FewestBins).Sum();
        stored = batch.RepeatCounts.Select(StoredOf).Sum();
        open = binning ? batch.RepeatCounts.Select(OpenOf).Sum() : open;
    }

    /// <summary>Returns whether the batch's spikes reach another repeat.</summary>
    private bool Start(AdmittedBatch batch)
    {
        foreach (var key in batch.Onsets)
        {
            ahead.Enqueue(key.Stimulus, key.Onset);
            aheadOf[key.Stimulus]++;
        }

        newest = Math.Max(newest, batch.NewestSpike ?? newest);
        var waiting = ahead.Count;
        while (ahead.TryPeek(out _, out var onset) && onset <= newest)
        {
            aheadOf[ahead.Dequeue()]--;
        }

        return ahead.Count < waiting;
    }
}
