using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>A raster turned unit by unit: one long bit vector over all (bin, repeat) samples for each.</summary>
internal sealed class SpikeTrains
{
    private const int UnitsPerChunk = 16;

    private readonly ulong[] bits;
    private readonly int words;

    public SpikeTrains(Raster raster, Workers workers)
    {
        Units = raster.Units;
        words = checked((int)((long)raster.Bins * raster.Repeats / 64 + 2));
        bits = new ulong[checked(words * Units)];
        workers.ForRanges(Units, UnitsPerChunk, (start, end) => Pack(raster, start, end));
    }

    public int Units { get; }

    public ReadOnlySpan<ulong> this[int unit] => bits.AsSpan(unit * words, words);

    /// <summary>Σ_t k_ij: the samples in which both units fired, with each unit's own count on the diagonal.</summary>
    public Triangle CoFiring(Workers workers)
    {
        var counts = new Triangle(Units);
        workers.ForRanges(Units, UnitsPerChunk, (start, end) =>
        {
            for (var j = 0; j < end; j++)
            {
                for (var i = Math.Max(start, j); i < end; i++)
                {
                    counts.Row(i)[j] = BitVectors.CountBoth(this[i], this[j]);
                }
            }
        });
        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pack(Raster raster, int start, int end)
    {
        for (var bin = 0; bin < raster.Bins; bin++)
        {
            var sample = (long)bin * raster.Repeats;
            var (first, shift) = ((int)(sample >> 6), (int)(sample & 63));
            for (var unit = start; unit < end; unit++)
            {
                var row = raster.Row(bin, unit);
                var train = bits.AsSpan(unit * words + first, row.Length + 1);
                for (var w = 0; w < row.Length; w++)
                {
                    train[w] |= row[w] << shift;
                    train[w + 1] |= row[w] >> 1 >> (63 - shift);
                }
            }
        }
    }
}
