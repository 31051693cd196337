using System.Collections.Immutable;
using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>A closed repeat's running counts.</summary>
/// <param name="Onset">Its first tick.</param>
/// <param name="Slot">Its place in the bit vectors: the order in which it closed.</param>
/// <param name="Firing">For each unit, the bins in which it fired. Units past the end did not.</param>
/// <param name="Crowded">For each unit, the bins in which it fired more than once.</param>
internal sealed record RepeatCounts(long Onset, int Slot, int[] Firing, int[] Crowded)
{
    /// <summary>For each unit, its spikes in all bins together.</summary>
    public int[] Spikes { get; init; } = [];

    /// <summary>[unit][bin], if counts are kept. Null for a silent unit.</summary>
    public ushort[]?[] Counts { get; init; } = [];

    public SpikeSteps? Steps { get; init; }

    public int SpikesOf(int unit) => unit < Spikes.Length ? Spikes[unit] : 0;

    public int FiringOf(int unit) => unit < Firing.Length ? Firing[unit] : 0;

    public int CrowdedOf(int unit) => unit < Crowded.Length ? Crowded[unit] : 0;
}

/// <summary>
/// The closed repeats of one stimulus: for each (bin, unit) a bit vector over repeats, from which every moment is a
/// popcount. Adding a repeat gives a new accumulator that shares this one's memory and only sets bits that this one
/// never reads, so an evaluator can keep an old one while ingest goes on. Add to the newest only.
/// </summary>
internal sealed record StimulusAccumulator(int Bins)
{
    private static readonly Comparer<RepeatCounts> ByOnset = Comparer<RepeatCounts>.Create(
        (a, b) => a.Onset.CompareTo(b.Onset)
    );

    /// <summary>By onset.</summary>
    public ImmutableList<RepeatCounts> Repeats { get; private init; } = [];

    // [64 slots][unit][bin]. Null for a unit that is silent in all 64.
    private ImmutableList<ulong[]?[]> Blocks { get; init; } = [];

    /// <summary>From 1, or 0 if no such repeat has closed.</summary>
    public int NumberOf(long onset) => Math.Max(0, Repeats.BinarySearch(new(onset, 0, [], []), ByOnset) + 1);

    /// <summary>How many have their onsets before a tick.</summary>
    public int RepeatsBefore(long tick) =>
        Repeats.BinarySearch(new(tick, 0, [], []), ByOnset) is var place && place < 0 ? ~place : place;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public StimulusAccumulator Add(Repeat repeat)
    {
        var slot = Repeats.Count;
        var blocks = slot % 64 == 0 ? Blocks.Add([]) : Blocks;
        var block = new ulong[]?[Math.Max(blocks[^1].Length, repeat.Units)];
        blocks[^1].CopyTo(block, 0);
        var counts = new RepeatCounts(repeat.Key.Onset, slot, new int[repeat.Units], new int[repeat.Units])
        {
            Spikes = repeat.Spikes,
            Counts = repeat.Counts,
            Steps = repeat.Steps?.Closed(repeat.Units),
        };
        for (var first = 0; first < Bins; first += 64)
        {
            var bits = repeat.Bits(first / 64);
            for (var unit = 0; unit < bits.Length / 2; unit++)
            {
                counts.Firing[unit] += BitOperations.PopCount(bits[2 * unit]);
                counts.Crowded[unit] += BitOperations.PopCount(bits[2 * unit + 1]);
                var column = bits[2 * unit] == 0 ? [] : block[unit] ?? (block[unit] = new ulong[Bins]);
                for (var word = bits[2 * unit]; word != 0; word &= word - 1)
                {
                    column[first + BitOperations.TrailingZeroCount(word)] |= 1UL << slot;
                }
            }
        }

        return this with
        {
            Repeats = Repeats.Insert(~Repeats.BinarySearch(counts, ByOnset), counts),
            Blocks = blocks.SetItem(blocks.Count - 1, block),
        };
    }

    /// <summary>Copies out the given units and repeats, in the given order, with all bins or some.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Raster ToRaster(IReadOnlyList<int> units, IReadOnlyList<RepeatCounts> repeats, Range? bins = null)
    {
        var raster = new Raster((bins ?? ..).GetOffsetAndLength(Bins).Length, repeats.Count, units.Count);
        foreach (var members in repeats.Index().GroupBy(entry => entry.Item.Slot / 64))
        {
            var (place, used, inPlace) = (new int[64], 0UL, true);
            foreach (var (index, repeat) in members)
            {
                place[repeat.Slot % 64] = index;
                used |= 1UL << repeat.Slot;
                inPlace &= index == repeat.Slot;
            }

            var block = Blocks[members.Key];
            for (var i = 0; i < units.Count; i++)
            {
                var column = units[i] < block.Length && block[units[i]] is { } all ? all.AsSpan(bins ?? ..) : [];
                for (var bin = 0; bin < column.Length; bin++)
                {
                    if (inPlace)
                    {
                        raster.Row(bin, i)[members.Key] |= column[bin] & used;
                        continue;
                    }

                    for (var word = column[bin] & used; word != 0; word &= word - 1)
                    {
                        raster.Set(bin, place[BitOperations.TrailingZeroCount(word)], i);
                    }
                }
            }
        }

        return raster;
    }

    /// <summary>The same with the number of spikes in each bin, if counts are kept.</summary>
    public Raster ToCounts(IReadOnlyList<int> units, IReadOnlyList<RepeatCounts> repeats)
    {
        var raster = new Raster(Bins, repeats.Count, units.Count, counts: true);
        foreach (var (index, repeat) in repeats.Index())
        {
            for (var i = 0; i < units.Count; i++)
            {
                var counts = repeat.Counts.ElementAtOrDefault(units[i]) ?? [];
                for (var bin = 0; bin < counts.Length; bin++)
                {
                    raster.Add(bin, index, i, counts[bin]);
                }
            }
        }

        return raster;
    }

    /// <summary>
    /// Bins the spikes again, each repeat's so many steps earlier. All their times must have been kept.
    /// </summary>
    public Raster ToShifted(IReadOnlyList<int> units, IReadOnlyList<RepeatCounts> repeats, int[] shifts, bool counts)
    {
        var raster = new Raster(Bins, repeats.Count, units.Count, counts);
        for (var i = 0; i < units.Count; i++)
        {
            foreach (var (index, repeat) in repeats.Index())
            {
                foreach (var step in repeat.Steps!.Of(units[i]).Span)
                {
                    var bin = (uint)(step - shifts[index]) / Latencies.StepsPerBin;
                    raster.Add((int)bin, index, i, bin < Bins ? 1 : 0);
                }
            }
        }

        return raster;
    }

    /// <summary>
    /// Whether it is believable that no unit fired in these bins of a repeat, going by the repeats so
    /// far. If it is not, recording stopped there, and the shared silence would pass for noise correlation.
    /// </summary>
    /// <param name="bins">The silent ones.</param>
    /// <param name="fewFirings">With at most this many to a repeat in those bins, any silence is believed.</param>
    /// <param name="isWhole">Says which earlier repeats count, by their onsets.</param>
    public bool CouldBeSilent(Range bins, int fewFirings, Func<long, bool> isWhole)
    {
        // Silence is believable if more than this share of the earlier repeats had it too.
        const double UsualSilence = 1 / 50.0;

        var (whole, repeats, firings, firingRepeats) = (new ulong[Blocks.Count], 0, 0L, 0);
        foreach (var repeat in Repeats.Where(repeat => isWhole(repeat.Onset)))
        {
            whole[repeat.Slot / 64] |= 1UL << repeat.Slot;
            repeats++;
        }

        foreach (var (block, counted) in Blocks.Zip(whole))
        {
            var any = 0UL;
            foreach (var word in block.SelectMany(column => column?.Take(bins) ?? []))
            {
                any |= word & counted;
                firings += BitOperations.PopCount(word & counted);
            }

            firingRepeats += BitOperations.PopCount(any);
        }

        return firings <= (long)fewFirings * repeats || repeats - firingRepeats > repeats * UsualSilence;
    }
}
