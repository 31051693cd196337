using System.Buffers;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Text;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>
/// When units fired in one repeat, finer than a bin. Past a number of spikes, whole units are dropped in an order that
/// follows from their names, so that what is left does not depend on how events arrived.
/// </summary>
internal sealed class SpikeSteps(int most)
{
    // They fix a repeat's shift to a fraction of a millisecond.
    private const int Enough = 8192;

    private const int Ranks = 256;

    // While the repeat is open: its spikes as they came, some of dropped units among them, and how many each rank has.
    private Spike[] open = [];
    private int[] ofRank = new int[Ranks];
    private int listed;
    private int total;

    // Once it is closed: the steps unit by unit, and where each unit's start.
    private int[] steps = [];
    private int[] starts = [];

    /// <summary>Units of lower rank have all their spikes here.</summary>
    public int Bound { get; private set; } = Ranks;

    /// <summary>To realign a repeat takes all its spikes.</summary>
    public static int Most(bool realigns) => realigns ? int.MaxValue : Enough;

    public static byte RankOf(string unit) => (byte)XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(unit));

    /// <summary>In order, once the repeat is closed. Empty for a unit that is silent or was dropped.</summary>
    public ReadOnlyMemory<int> Of(int unit) =>
        unit + 1 < starts.Length ? steps.AsMemory(starts[unit]..starts[unit + 1]) : default;

    /// <param name="unit">Its index.</param>
    /// <param name="rank">Its rank, below <see cref="Bound"/>.</param>
    /// <param name="step">From the onset.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ushort unit, byte rank, int step)
    {
        if (listed == open.Length)
        {
            MakeRoom();
        }

        open[listed++] = new(step, unit, rank);
        ofRank[rank]++;
        total++;
        while (total > most)
        {
            total -= ofRank[--Bound];
        }
    }

    /// <param name="units">No spike's unit has this index or a higher one.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SpikeSteps Closed(int units)
    {
        var spikes = Kept();
        (steps, starts) = (new int[spikes.Length], new int[units + 1]);
        var (inOrder, latest) = (true, 0);
        foreach (var spike in spikes)
        {
            starts[spike.Unit]++;
            (inOrder, latest) = (inOrder & spike.Step >= latest, spike.Step);
        }

        for (var unit = 0; unit < units; unit++)
        {
            starts[unit + 1] += starts[unit];
        }

        for (var i = spikes.Length - 1; i >= 0; i--)
        {
            steps[--starts[spikes[i].Unit]] = spikes[i].Step;
        }

        for (var unit = 0; unit < units && !inOrder; unit++)
        {
            steps.AsSpan(starts[unit]..starts[unit + 1]).Sort();
        }

        ArrayPool<Spike>.Shared.Return(open);
        (open, ofRank) = ([], []);
        return this;
    }

    private void MakeRoom()
    {
        var kept = Kept();
        if (4L * kept.Length >= 3L * open.Length)
        {
            var larger = ArrayPool<Spike>.Shared.Rent(Math.Max(16, 2 * open.Length));
            kept.CopyTo(larger);
            ArrayPool<Spike>.Shared.Return(open);
            open = larger;
        }
    }

    // Takes the dropped units' spikes off the list.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<Spike> Kept()
    {
        var next = 0;
        foreach (var spike in open.AsSpan(0, listed > total ? listed : 0))
        {
            open[next] = spike;
            next += spike.Rank < Bound ? 1 : 0;
        }

        return open.AsSpan(0, listed = total);
    }

    private readonly record struct Spike(int Step, ushort Unit, byte Rank);
}
