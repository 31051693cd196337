using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>Some spikes, with the earliest and latest of their ticks.</summary>
internal sealed record SpikeColumns(Column<ushort> Units, Column<long> Ticks, long First, long Last)
{
    public SpikeColumns From(long tick)
    {
        if (First >= tick)
        {
            return this;
        }

        Column<long> kept = [.. Ticks.Where(each => each >= tick)];
        var (first, last) = kept.Range();
        return new([.. Units.Where((_, i) => Ticks[i] >= tick)], kept, first, last);
    }
}

/// <summary>Recent spikes, kept in case their repeat's onset is still on its way.</summary>
internal sealed class HeldSpikes(long onsetLateness)
{
    // Bounds memory when the rig's clock stands still.
    private const long MostSpikes = 16_000_000;

    // An empty batch costs about as much as this many spikes.
    private const int Overhead = 12;

    private readonly PriorityQueue<SpikeColumns, long> batches = new();
    private long spikes;

    /// <summary>
    /// The latest spike that is no longer held. A repeat that starts at or before it cannot be put together.
    /// </summary>
    public long Forgotten { get; private set; } = long.MinValue;

    public void Add(SpikeColumns batch)
    {
        if (batch.Ticks.Length > 0)
        {
            var copy = batch with { Units = batch.Units.BorrowCopy(), Ticks = batch.Ticks.BorrowCopy() };
            batches.Enqueue(copy, batch.Last);
            spikes += batch.Ticks.Length + Overhead;
        }
    }

    public void ForgetOld(long now)
    {
        bool MustGo(long last) => (Int128)last + onsetLateness < now || spikes > MostSpikes;
        while (batches.TryPeek(out var oldest, out var last) && MustGo(last))
        {
            batches.Dequeue();
            spikes -= oldest.Ticks.Length + Overhead;
            Forgotten = Math.Max(Forgotten, last);
            oldest.Units.GiveBack();
            oldest.Ticks.GiveBack();
        }
    }

    public IEnumerable<SpikeColumns> Overlapping(RepeatWindow window) =>
        batches
            .UnorderedItems.Select(item => item.Element)
            .Where(batch => batch.First < window.End && batch.Last >= window.Onset);
}
