using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators;

/// <summary>Which units fired in which bin of which repeat of one stimulus, and perhaps how often. Immutable.</summary>
public sealed class Raster
{
    /// <summary>The most spikes of one unit in one bin that a raster of counts holds.</summary>
    internal const int MostSpikes = ushort.MaxValue;

    // [bin][unit][repeat]. Empty in a raster of 0 or 1.
    private readonly ushort[] counts;

    /// <summary>An empty raster, for its maker to fill through <see cref="Row"/> before anyone else sees it.</summary>
    internal Raster(int bins, int repeats, int units, bool counts = false)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(bins);
        ArgumentOutOfRangeException.ThrowIfNegative(repeats);
        ArgumentOutOfRangeException.ThrowIfNegative(units);
        (Bins, Repeats, Units) = (bins, repeats, units);
        Words = Math.Max(1, (repeats + 63) / 64);
        Bits = new ulong[checked(bins * units * Words)];
        (HasCounts, this.counts) = (counts, counts ? new ushort[checked(bins * units * repeats)] : []);
    }

    /// <summary>The number of time bins. Each is one value of the stimulus.</summary>
    public int Bins { get; }

    /// <summary>The number of times the stimulus was shown.</summary>
    public int Repeats { get; }

    /// <summary>The number of units.</summary>
    public int Units { get; }

    /// <summary>A response is the number of spikes, and not just whether there was one.</summary>
    internal bool HasCounts { get; }

    internal ReadOnlySpan<ushort> AllCounts => counts;

    /// <summary>The length of one bit vector over repeats.</summary>
    internal int Words { get; }

    /// <summary>[bin][unit][word]. Bits past the last repeat are zero.</summary>
    internal ulong[] Bits { get; }

    /// <summary>Whether a unit fired at least once in a bin of a repeat. All indices count from zero.</summary>
    public bool this[int bin, int repeat, int unit]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)bin, (uint)Bins, nameof(bin));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)repeat, (uint)Repeats, nameof(repeat));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)unit, (uint)Units, nameof(unit));
            return (Row(bin, unit)[repeat >> 6] >> repeat & 1) != 0;
        }
    }

    /// <summary>
    /// Builds a raster by asking <paramref name="fired"/>(bin, repeat, unit) once for each cell, in that order.
    /// </summary>
    public static Raster Create(int bins, int repeats, int units, Func<int, int, int, bool> fired)
    {
        ArgumentNullException.ThrowIfNull(fired);
        var raster = new Raster(bins, repeats, units);
        for (var bin = 0; bin < bins; bin++)
        {
            for (var repeat = 0; repeat < repeats; repeat++)
            {
                for (var unit = 0; unit < units; unit++)
                {
                    if (fired(bin, repeat, unit))
                    {
                        raster.Set(bin, repeat, unit);
                    }
                }
            }
        }

        return raster;
    }

    /// <summary>
    /// Builds a raster of spike counts, from 0 to 65,535, by asking <paramref name="spikes"/>(bin, repeat, unit) once
    /// for each cell, in that order. Of the methods, only the decoder takes counts.
    /// </summary>
    public static Raster CreateCounts(int bins, int repeats, int units, Func<int, int, int, int> spikes)
    {
        ArgumentNullException.ThrowIfNull(spikes);
        var raster = new Raster(bins, repeats, units, counts: true);
        for (var bin = 0; bin < bins; bin++)
        {
            for (var repeat = 0; repeat < repeats; repeat++)
            {
                for (var unit = 0; unit < units; unit++)
                {
                    var count = spikes(bin, repeat, unit);
                    ArgumentOutOfRangeException.ThrowIfNegative(count, nameof(spikes));
                    ArgumentOutOfRangeException.ThrowIfGreaterThan(count, MostSpikes, nameof(spikes));
                    raster.Add(bin, repeat, unit, count);
                }
            }
        }

        return raster;
    }

    /// <summary>Joins rasters of the same units and number of repeats, one's bins after the other's.</summary>
    internal static Raster Concatenate(IReadOnlyList<Raster> parts)
    {
        if (parts.Count == 1)
        {
            return parts[0];
        }

        var joined = new Raster(parts.Sum(part => part.Bins), parts[0].Repeats, parts[0].Units, parts[0].HasCounts);
        var (words, cells) = (0, 0);
        foreach (var part in parts)
        {
            part.Bits.CopyTo(joined.Bits, words);
            part.counts.CopyTo(joined.counts, cells);
            (words, cells) = (words + part.Bits.Length, cells + part.counts.Length);
        }

        return joined;
    }

    /// <summary>The repeats in which a unit fired in a bin, as a bit vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Span<ulong> Row(int bin, int unit) => Bits.AsSpan((bin * Units + unit) * Words, Words);

    /// <summary>The same for all units, one after the other.</summary>
    internal Span<ulong> Rows(int bin) => Bits.AsSpan(bin * Units * Words, Units * Words);

    internal void Set(int bin, int repeat, int unit) =>
        Bits[(bin * Units + unit) * Words + (repeat >> 6)] |= 1UL << repeat;

    /// <summary>A raster of 0 or 1 keeps only that there were some.</summary>
    internal void Add(int bin, int repeat, int unit, int spikes)
    {
        if (spikes > 0)
        {
            Set(bin, repeat, unit);
            if (HasCounts)
            {
                ref var count = ref Counts(bin, unit)[repeat];
                count = ushort.CreateSaturating(count + spikes);
            }
        }
    }

    /// <summary>
    /// Calls <paramref name="visit"/>(bin, repeat, unit, response) for each response that is not zero.
    /// </summary>
    internal void ForEachFiring(Action<int, int, int, int> visit)
    {
        for (var (word, bin) = (0, 0); bin < Bins; bin++)
        {
            for (var unit = 0; unit < Units; unit++)
            {
                for (var w = 0; w < Words; w++)
                {
                    for (var bits = Bits[word++]; bits != 0; bits &= bits - 1)
                    {
                        var repeat = 64 * w + BitOperations.TrailingZeroCount(bits);
                        visit(bin, repeat, unit, HasCounts ? Counts(bin, unit)[repeat] : 1);
                    }
                }
            }
        }
    }

    /// <summary>A unit's count in each repeat. Empty in a raster of 0 or 1.</summary>
    internal Span<ushort> Counts(int bin, int unit) =>
        HasCounts ? counts.AsSpan((bin * Units + unit) * Repeats, Repeats) : [];

    /// <summary>A unit's response, of either kind.</summary>
    internal int Spikes(int bin, int repeat, int unit) =>
        HasCounts ? Counts(bin, unit)[repeat] : (int)(Row(bin, unit)[repeat >> 6] >> repeat & 1);

    /// <summary>c: the number of repeats in which a unit fired in a bin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int Count(int bin, int unit) => BitVectors.Count(Row(bin, unit));

    internal Raster SelectBins(int[] bins) => Gather(bins.Length, Units, (bin, unit) => (bins[bin], unit));

    internal Raster SelectUnits(IReadOnlyList<int> units) => Gather(Bins, units.Count, (bin, i) => (bin, units[i]));

    /// <summary>
    /// Makes a unit of each of a unit's <paramref name="length"/> consecutive bins. The window slides by one bin.
    /// </summary>
    internal Raster History(int length) =>
        length == 1 ? this : Gather(Bins - length + 1, Units * length, (bin, i) => (bin + i % length, i / length));

    /// <summary>Keeps the given repeats, in the given order.</summary>
    internal Raster SelectRepeats(IReadOnlyList<int> repeats)
    {
        if (HasCounts)
        {
            return CreateCounts(Bins, repeats.Count, Units, (bin, i, unit) => Spikes(bin, repeats[i], unit));
        }

        var place = new int[Repeats];
        var kept = new ulong[Words];
        for (var i = 0; i < repeats.Count; i++)
        {
            place[repeats[i]] = i;
            kept[repeats[i] >> 6] |= 1UL << repeats[i];
        }

        var selected = new Raster(Bins, repeats.Count, Units);
        for (var row = 0; row < Bins * Units; row++)
        {
            for (var w = 0; w < Words; w++)
            {
                for (var word = Bits[row * Words + w] & kept[w]; word != 0; word &= word - 1)
                {
                    var repeat = place[w * 64 + BitOperations.TrailingZeroCount(word)];
                    selected.Bits[row * selected.Words + (repeat >> 6)] |= 1UL << repeat;
                }
            }
        }

        return selected;
    }

    private Raster Gather(int bins, int units, Func<int, int, (int Bin, int Unit)> sourceOf)
    {
        var gathered = new Raster(bins, Repeats, units, HasCounts);
        for (var bin = 0; bin < bins; bin++)
        {
            for (var unit = 0; unit < units; unit++)
            {
                var from = sourceOf(bin, unit);
                Row(from.Bin, from.Unit).CopyTo(gathered.Row(bin, unit));
                Counts(from.Bin, from.Unit).CopyTo(gathered.Counts(bin, unit));
            }
        }

        return gathered;
    }
}
