using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>A raster turned unit by unit: one long bit vector over all (bin, repeat) samples for each.</summary>
internal sealed class SpikeTrains
{
    private const int UnitsPerChunk = 16;

    // For so few, counting bits pair by pair is quicker than listing the spikes.
    private const int MostPairByPair = 48;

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

    /// <summary>Σ_t k_ij: the samples in which both units fired, with each unit's own count on the diagonal.</summary>
    public Triangle CoFiring(Workers workers)
    {
        var counts = new Triangle(Units);
        if (Units <= MostPairByPair)
        {
            for (var i = 0; i < Units; i++)
            {
                CountRow(i, counts.Row(i));
            }

            return counts;
        }

        int[] all = [.. Enumerable.Range(0, Units)];
        var (groups, ranges) = ((Units - 1) / Coincidences.Group + 1, (words - 1) / Coincidences.MostWords + 1);
        workers.For(
            groups * ranges,
            () => new Coincidences(Units, words),
            (part, scratch) =>
            {
                var (from, to) = (Boundary(part % ranges), Boundary(part % ranges + 1));
                scratch.Add(bits.AsSpan(from), words, to - from, all, part / ranges * Coincidences.Group, counts);
            }
        );
        int Boundary(int range) => (int)((long)words * range / ranges);
        return counts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountRow(int i, Span<double> counts)
    {
        var own = bits.AsSpan(i * words, words);
        for (var j = 0; j <= i; j++)
        {
            var other = bits.AsSpan(j * words, own.Length);
            var both = 0UL;
            for (var w = 0; w < own.Length; w++)
            {
                both += ulong.PopCount(own[w] & other[w]);
            }

            counts[j] = both;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void Pack(Raster raster, int start, int end)
    {
        var length = raster.Words;
        fixed (
            ulong* rows = raster.Bits,
                trains = bits
        )
        {
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                var sample = (long)bin * raster.Repeats;
                var shift = (int)(sample & 63);
                var row = rows + ((nint)bin * Units + start) * length;
                var train = trains + (nint)start * words + (sample >> 6);
                for (var unit = start; unit < end; unit++, train += words)
                {
                    var carried = train[0];
                    for (nint w = 0; w < length; w++, row++)
                    {
                        (train[w], carried) = (carried | *row << shift, *row >> 1 >> (63 - shift));
                    }

                    train[length] = carried;
                }
            }
        }
    }
}
