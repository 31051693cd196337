using System.IO.Hashing;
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

    private int[]?[] steps = [];
    private int[] counts = [];
    private int total;

    /// <summary>Units of lower rank have all their spikes here.</summary>
    public int Bound { get; private set; } = Ranks;

    /// <summary>To realign a repeat takes all its spikes.</summary>
    public static int Most(bool realigns) => realigns ? int.MaxValue : Enough;

    public static byte RankOf(string unit) => (byte)XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(unit));

    /// <summary>In order, once the repeat is closed. Null for a unit that is silent or was dropped.</summary>
    public int[]? Of(int unit) => unit < steps.Length ? steps[unit] : null;

    /// <param name="unit">Of a rank below <see cref="Bound"/>.</param>
    /// <param name="step">From the onset.</param>
    /// <param name="ranks">Of all units.</param>
    public void Add(int unit, int step, ReadOnlySpan<byte> ranks)
    {
        if (unit >= steps.Length)
        {
            Array.Resize(ref steps, ranks.Length);
            Array.Resize(ref counts, ranks.Length);
        }

        if (counts[unit] == (steps[unit]?.Length ?? 0))
        {
            Array.Resize(ref steps[unit], Math.Max(8, 2 * counts[unit]));
        }

        steps[unit]![counts[unit]++] = step;
        total++;
        while (total > most)
        {
            Bound--;
            for (var other = 0; other < steps.Length; other++)
            {
                if (ranks[other] == Bound)
                {
                    (total, steps[other]) = (total - counts[other], null);
                }
            }
        }
    }

    public SpikeSteps Closed()
    {
        for (var unit = 0; unit < steps.Length; unit++)
        {
            steps[unit] = steps[unit]?[..counts[unit]];
            steps[unit].AsSpan().Sort();
        }

        counts = [];
        return this;
    }
}
