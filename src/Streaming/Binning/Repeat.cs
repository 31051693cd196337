using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>One showing of a stimulus, and the bins in which each unit has fired.</summary>
internal sealed class Repeat(RepeatWindow window, int bins, BinGrid grid, bool keepsCounts = false)
{
    // For each unit, pairs of words over bins: fired at all, fired more than once. Null while the unit is silent.
    private ulong[]?[] units = [];
    private int[] spikes = [];
    private ushort[]?[] counts = [];

    public RepeatWindow Window => window;

    public RepeatKey Key => window.Key;

    /// <summary>Null if the repeat is too short to have a timing.</summary>
    public SpikeSteps? Steps { get; init; }

    /// <summary>Units from this index up have not fired.</summary>
    public int Units => units.Length;

    /// <summary>For each unit, in all bins together.</summary>
    public int[] Spikes => spikes;

    /// <summary>[unit][bin], if counts are kept. Null for a silent unit.</summary>
    public ushort[]?[] Counts => counts;

    /// <summary>
    /// Pairs of words, 64 bins each: fired at all, and fired more than once. Empty for a silent unit.
    /// </summary>
    public ReadOnlySpan<ulong> Bits(int unit) => units[unit];

    public bool IsSilent(int bin) => units.All(words => words is null || (words[2 * (bin >> 6)] >> bin & 1) == 0);

    /// <summary>The tick must be one that the repeat contains.</summary>
    public int BinOf(long tick) => grid.BinOf((ulong)(tick - window.Onset));

    /// <summary>Takes a spike for each of <paramref name="fired"/>, and passes over those outside the repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<ushort> fired, ReadOnlySpan<long> ticks, ReadOnlySpan<byte> ranks)
    {
        var (onset, end) = (window.Onset, window.End);
        for (var i = 0; i < fired.Length; i++)
        {
            var (unit, tick) = (fired[i], ticks[i]);
            if (tick < onset || tick >= end)
            {
                continue;
            }

            if (unit >= units.Length)
            {
                Array.Resize(ref units, (unit / 64 + 1) * 64);
                Array.Resize(ref spikes, units.Length);
                Array.Resize(ref counts, keepsCounts ? units.Length : 0);
            }

            var words = units[unit] ??= new ulong[2 * ((bins + 63) / 64)];
            var step = grid.BinOf((ulong)(tick - onset) * Latencies.StepsPerBin);
            if (ranks[unit] < Steps?.Bound)
            {
                Steps.Add(unit, step, ranks);
            }

            var bin = (int)((uint)step / Latencies.StepsPerBin);
            var (pair, bit) = (2 * (bin >> 6), 1UL << bin);
            words[pair + 1] |= words[pair] & bit;
            words[pair] |= bit;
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
