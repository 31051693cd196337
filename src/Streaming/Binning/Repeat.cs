using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>One showing of a stimulus, and the bins in which each unit has fired.</summary>
internal sealed class Repeat(RepeatWindow window, int bins, BinGrid grid, bool keepsCounts = false)
{
    // For every 64 bins, a pair of words for each unit: fired at all, fired more than once. Spikes come in the order of
    // time, so they stay within one of these for long.
    private readonly ulong[][] stretches = [.. Enumerable.Repeat<ulong[]>([], (bins + 63) / 64)];
    private int[] spikes = [];
    private ushort[]?[] counts = [];

    public RepeatWindow Window => window;

    public RepeatKey Key => window.Key;

    /// <summary>Null if the repeat is too short to have a timing.</summary>
    public SpikeSteps? Steps { get; init; }

    /// <summary>Units from this index up have not fired.</summary>
    public int Units => spikes.Length;

    /// <summary>For each unit, in all bins together.</summary>
    public int[] Spikes => spikes;

    /// <summary>[unit][bin], if counts are kept. Null for a silent unit.</summary>
    public ushort[]?[] Counts => counts;

    /// <summary>
    /// For one stretch of 64 bins, a pair of words for each unit: fired at all, and fired more than once. Units past
    /// the end did not fire in it.
    /// </summary>
    public ReadOnlySpan<ulong> Bits(int stretch) => stretches[stretch];

    public bool IsSilent(int bin) => stretches[bin >> 6].All(word => (word >> bin & 1) == 0);

    /// <summary>The tick must be one that the repeat contains.</summary>
    public int BinOf(long tick) => grid.BinOf((ulong)(tick - window.Onset));

    /// <summary>Takes a spike for each of <paramref name="fired"/>, and passes over those outside the repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<ushort> fired, ReadOnlySpan<long> ticks, ReadOnlySpan<byte> ranks)
    {
        if (ranks.Length > spikes.Length)
        {
            Array.Resize(ref spikes, ranks.Length);
            Array.Resize(ref counts, keepsCounts ? ranks.Length : 0);
        }

        var (onset, end) = (window.Onset, window.End);
        for (var i = 0; i < fired.Length; i++)
        {
            var (unit, tick) = (fired[i], ticks[i]);
            if (tick < onset || tick >= end)
            {
                continue;
            }

            var step = grid.BinOf((ulong)(tick - onset) * Latencies.StepsPerBin);
            if (Steps is { } steps && ranks[unit] < steps.Bound)
            {
                steps.Add(unit, ranks[unit], step);
            }

            var bin = (int)((uint)step / Latencies.StepsPerBin);
            var words = stretches[bin >> 6];
            if (2 * unit >= words.Length)
            {
                Array.Resize(ref stretches[bin >> 6], 2 * ranks.Length);
                words = stretches[bin >> 6];
            }

            words[2 * unit + 1] |= words[2 * unit] & 1UL << bin;
            words[2 * unit] |= 1UL << bin;
            spikes[unit]++;
            if (keepsCounts && ++(counts[unit] ??= new ushort[bins])[bin] == 0)
            {
                throw Refuse.OverLimit(
                    $"a unit has over {Estimators.Raster.MostSpikes} spikes in one bin, so counts need narrower bins"
                );
            }
        }
    }
}
