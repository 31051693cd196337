using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>Responses as a decoder meets them: for each (bin, repeat), the list of units that fired.</summary>
internal sealed class Trials
{
    private readonly int[] firstOfBin;
    private readonly int[] firstSpike;
    private readonly int[] units;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Trials(Responses responses)
    {
        (Bins, Units) = (responses.Bins, responses.Units);
        Counts = new(Units, Bins);
        firstOfBin = new int[Bins + 1];
        firstSpike = new int[checked((int)responses.Samples + 1)];
        units = new int[responses.Rasters.Sum(raster => raster.Bits.Sum(BitOperations.PopCount))];

        var (bin, spikes) = (0, 0);
        foreach (var raster in responses.Rasters)
        {
            List<int>[] fired = [.. Enumerable.Range(0, raster.Repeats).Select(_ => new List<int>())];
            for (var t = 0; t < raster.Bins; t++, bin++)
            {
                for (var unit = 0; unit < Units; unit++)
                {
                    Counts[unit][bin] = raster.Count(t, unit);
                    var row = raster.Row(t, unit);
                    for (var w = 0; w < row.Length; w++)
                    {
                        for (var bits = row[w]; bits != 0; bits &= bits - 1)
                        {
                            fired[64 * w + BitOperations.TrailingZeroCount(bits)].Add(unit);
                        }
                    }
                }

                firstOfBin[bin + 1] = firstOfBin[bin] + raster.Repeats;
                for (var repeat = 0; repeat < raster.Repeats; repeat++)
                {
                    fired[repeat].CopyTo(units, spikes);
                    firstSpike[Index(bin, repeat) + 1] = spikes += fired[repeat].Count;
                    fired[repeat].Clear();
                }
            }
        }
    }

    public int Bins { get; }

    public int Units { get; }

    public int Count => firstOfBin[^1];

    public double SpikesPerTrial => (double)units.Length / Count;

    /// <summary>[unit][bin]: the repeats in which the unit fired.</summary>
    public FloatRows Counts { get; }

    public ReadOnlySpan<int> this[int trial] =>
        units.AsSpan(firstSpike[trial], firstSpike[trial + 1] - firstSpike[trial]);

    public int Repeats(int bin) => firstOfBin[bin + 1] - firstOfBin[bin];

    public int Index(int bin, int repeat) => firstOfBin[bin] + repeat;
}
