using System.Collections;
using System.Runtime.InteropServices;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Model;

/// <summary>
/// Takes spikes in any order and gives them back in time order. What does not fit in one run goes to a temporary file,
/// so memory stays the same however long the recording is.
/// </summary>
internal sealed class TimeOrderedSpikes(int runLength = 1 << 22) : IEnumerable<Spike>, IDisposable
{
    private const int ReadLength = 1 << 14;

    // They take 24 GB of temporary space.
    private const long MostSpikes = 2_000_000_000;

    private readonly List<long> ticks = [];
    private readonly List<uint> units = [];
    private FileStream? spill;
    private int spilledRuns;
    private bool sorted = true;
    private (long Latest, long Count)[] ofUnits = [];

    public long Count { get; private set; }

    /// <summary>How many ticks are below zero, as placeholders often are.</summary>
    public long Negative { get; private set; }

    /// <summary>The earliest tick that is not.</summary>
    public long First { get; private set; } = long.MaxValue;

    public long Last { get; private set; } = long.MinValue;

    /// <summary>The furthest that a unit's times ever go back in the order that they were added.</summary>
    public double LargestDrop { get; private set; }

    /// <summary>How often they go back at all.</summary>
    public long Drops { get; private set; }

    public long CountOf(uint unit) => unit < ofUnits.Length ? ofUnits[unit].Count : 0;

    public void Add(uint unit, long tick)
    {
        if (ticks.Count == runLength)
        {
            Spill();
        }

        if (unit >= ofUnits.Length)
        {
            ofUnits = [.. ofUnits, .. Enumerable.Repeat((long.MinValue, 0L), (int)unit + 1)];
        }

        ref var own = ref ofUnits[unit];
        if (tick < own.Latest)
        {
            (LargestDrop, Drops) = (Math.Max(LargestDrop, (double)own.Latest - tick), Drops + 1);
        }

        own = (tick, own.Count + 1);
        sorted &= ticks.Count == 0 || ticks[^1] <= tick;
        ticks.Add(tick);
        units.Add(unit);
        (Count, Last) = (Count + 1, Math.Max(Last, tick));
        (Negative, First) = tick < 0 ? (Negative + 1, First) : (Negative, Math.Min(First, tick));
    }

    /// <summary>In order: the latest ticks of those that were added last.</summary>
    public List<long> Latest(int count)
    {
        Sort();
        return ticks[Math.Max(0, ticks.Count - count)..];
    }

    public IEnumerator<Spike> GetEnumerator()
    {
        Sort();
        var spilled = Enumerable.Range(0, spilledRuns).Select(Spilled);
        var all = spilledRuns == 0 ? InMemory() : Merge([.. spilled, InMemory()]);
        return all.GetEnumerator();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose() => spill?.Dispose();

    private static IEnumerable<Spike> Merge(IEnumerable<Spike>[] runs)
    {
        PriorityQueue<IEnumerator<Spike>, long> heads = new(
            runs.Select(run => run.GetEnumerator()).Where(run => run.MoveNext()).Select(run => (run, run.Current.Tick))
        );
        while (heads.TryDequeue(out var run, out _))
        {
            yield return run.Current;
            while (run.MoveNext())
            {
                run = heads.EnqueueDequeue(run, run.Current.Tick);
                yield return run.Current;
            }
        }
    }

    private void Sort()
    {
        if (!sorted)
        {
            CollectionsMarshal.AsSpan(ticks).Sort(CollectionsMarshal.AsSpan(units));
            sorted = true;
        }
    }

    private void Spill()
    {
        if (Count >= MostSpikes)
        {
            throw Refuse.OverLimit($"The input has more than the limit of {MostSpikes} spikes. Split it.");
        }

        Sort();
        spill ??= new(
            Path.GetTempFileName(),
            FileMode.Open,
            FileAccess.ReadWrite,
            FileShare.None,
            0,
            FileOptions.DeleteOnClose
        );
        spill.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(ticks)));
        spill.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(units)));
        spilledRuns++;
        ticks.Clear();
        units.Clear();
    }

    private IEnumerable<Spike> InMemory()
    {
        for (var i = 0; i < ticks.Count; i++)
        {
            yield return new(units[i], ticks[i]);
        }
    }

    private IEnumerable<Spike> Spilled(int run)
    {
        var start = (long)run * runLength * (sizeof(long) + sizeof(uint));
        var (someTicks, someUnits) = (new long[ReadLength], new uint[ReadLength]);
        for (long first = 0; first < runLength; first += ReadLength)
        {
            var count = (int)Math.Min(ReadLength, runLength - first);
            spill!.Position = start + first * sizeof(long);
            spill.ReadExactly(MemoryMarshal.AsBytes(someTicks.AsSpan(0, count)));
            spill.Position = start + (long)runLength * sizeof(long) + first * sizeof(uint);
            spill.ReadExactly(MemoryMarshal.AsBytes(someUnits.AsSpan(0, count)));
            for (var i = 0; i < count; i++)
            {
                yield return new(someUnits[i], someTicks[i]);
            }
        }
    }
}
