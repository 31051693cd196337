using System.Runtime.CompilerServices;
using NoiseSynergy.Streaming.Admission;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>One showing of a stimulus, and the bins in which each unit has fired.</summary>
internal sealed class Repeat(RepeatKey key, int bins, BinGrid grid)
{
    // For each unit, pairs of words over bins: fired at all, fired more than once. Null while the unit is silent.
    private ulong[]?[] units = [];

    public RepeatKey Key => key;

    public long Onset => key.Onset;

    public long End { get; } = key.Onset + grid.Length(bins);

    /// <summary>Units from this index up have not fired.</summary>
    public int Units => units.Length;

    public bool Contains(long tick) => tick >= key.Onset && tick < End;

    /// <summary>
    /// Pairs of words, 64 bins each: fired at all, and fired more than once. Empty for a silent unit.
    /// </summary>
    public ReadOnlySpan<ulong> Bits(int unit) => units[unit];

    /// <summary>The tick must be one that the repeat contains.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int unit, long tick)
    {
        if (unit >= units.Length)
        {
            Array.Resize(ref units, (unit / 64 + 1) * 64);
        }

        var words = units[unit] ??= new ulong[2 * ((bins + 63) / 64)];
        var bin = grid.BinOf((ulong)(tick - key.Onset));
        var (pair, bit) = (2 * (bin >> 6), 1UL << bin);
        words[pair + 1] |= words[pair] & bit;
        words[pair] |= bit;
    }
}
