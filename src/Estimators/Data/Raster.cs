using System.Numerics;
using NoiseSynergy.Estimators.Data;

namespace NoiseSynergy.Estimators;

/// <summary>Which units fired in which bin of which repeat of one stimulus. Immutable.</summary>
public sealed class Raster
{
    /// <summary>An empty raster, for its maker to fill through <see cref="Row"/> before anyone else sees it.</summary>
    internal Raster(int bins, int repeats, int units)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(bins);
        ArgumentOutOfRangeException.ThrowIfNegative(repeats);
        ArgumentOutOfRangeException.ThrowIfNegative(units);
        (Bins, Repeats, Units) = (bins, repeats, units);
        Words = Math.Max(1, (repeats + 63) / 64);
        Bits = new ulong[checked(bins * units * Words)];
    }

    /// <summary>The number of time bins. Each is one value of the stimulus.</summary>
    public int Bins { get; }

    /// <summary>The number of times the stimulus was shown.</summary>
    public int Repeats { get; }

    /// <summary>The number of units.</summary>
    public int Units { get; }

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

    /// <summary>Joins rasters of the same units and number of repeats, one's bins after the other's.</summary>
    internal static Raster Concatenate(IReadOnlyList<Raster> parts)
    {
        if (parts.Count == 1)
        {
            return parts[0];
        }

        var joined = new Raster(parts.Sum(part => part.Bins), parts[0].Repeats, parts[0].Units);
        var offset = 0;
        foreach (var part in parts)
        {
            part.Bits.CopyTo(joined.Bits, offset);
            offset += part.Bits.Length;
        }

        return joined;
    }

    /// <summary>The repeats in which a unit fired in a bin, as a bit vector.</summary>
    internal Span<ulong> Row(int bin, int unit) => Bits.AsSpan((bin * Units + unit) * Words, Words);

    internal void Set(int bin, int repeat, int unit) =>
        Bits[(bin * Units + unit) * Words + (repeat >> 6)] |= 1UL << repeat;

    /// <summary>c: the number of repeats in which a unit fired in a bin.</summary>
    internal int Count(int bin, int unit)
    {
        var count = 0;
        foreach (var word in Row(bin, unit))
        {
            count += BitOperations.PopCount(word);
        }

        return count;
    }

    internal Raster SelectBins(int[] bins)
    {
        var (selected, length) = (new Raster(bins.Length, Repeats, Units), Units * Words);
        for (var i = 0; i < bins.Length; i++)
        {
            Array.Copy(Bits, bins[i] * length, selected.Bits, i * length, length);
        }

        return selected;
    }

    internal Raster SelectUnits(IReadOnlyList<int> units)
    {
        var selected = new Raster(Bins, Repeats, units.Count);
        for (var bin = 0; bin < Bins; bin++)
        {
            for (var i = 0; i < units.Count; i++)
            {
                Row(bin, units[i]).CopyTo(selected.Row(bin, i));
            }
        }

        return selected;
    }

    /// <summary>
    /// Makes a unit of each of a unit's <paramref name="length"/> consecutive bins. The window slides by one bin.
    /// </summary>
    internal Raster History(int length)
    {
        if (length == 1)
        {
            return this;
        }

        var windows = new Raster(Bins - length + 1, Repeats, Units * length);
        for (var bin = 0; bin < windows.Bins; bin++)
        {
            for (var i = 0; i < windows.Units; i++)
            {
                Row(bin + i % length, i / length).CopyTo(windows.Row(bin, i));
            }
        }

        return windows;
    }

    /// <summary>Keeps the given repeats, in the given order.</summary>
    internal Raster SelectRepeats(IReadOnlyList<int> repeats)
    {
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
}
