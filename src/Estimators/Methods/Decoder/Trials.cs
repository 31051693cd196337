using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>The units that fired in one trial, and how much each did.</summary>
internal readonly ref struct Response(ReadOnlySpan<int> units, ReadOnlySpan<float> sizes)
{
    public ReadOnlySpan<int> Units { get; } = units;

    public ReadOnlySpan<float> Sizes { get; } = sizes;

    public int Length => Units.Length;
}

/// <summary>
/// Responses as a decoder meets them: one for each (bin, repeat). A count is divided by its unit's Fano factor, after
/// which its variance equals its mean, as a Poisson count's does.
/// </summary>
internal sealed class Trials
{
    private readonly int[] firstOfBin;
    private readonly int[] firstSpike;
    private readonly int[] units;

    // One for each of the units above. Responses of 0 or 1 all share a row of ones.
    private readonly float[] sizes;
    private object? gate;

    /// <param name="responses">What to list.</param>
    /// <param name="fanoFactors">For counts. Null for those of the responses themselves.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Trials(Responses responses, float[]? fanoFactors = null)
    {
        (Bins, Units, Law) = (responses.Bins, responses.Units, new(responses.HasCounts));
        Counts = new(Units, Bins);
        firstOfBin = new int[Bins + 1];
        firstSpike = new int[checked((int)responses.Samples + 1)];
        units = new int[responses.Rasters.Sum(raster => raster.Bits.Sum(BitOperations.PopCount))];
        sizes = new float[Law.IsPoisson ? units.Length : Units];
        Array.Fill(sizes, 1);
        FanoFactors = fanoFactors = Law.IsPoisson ? fanoFactors ?? FanoFactorsOf(responses) : null;

        var (bin, spikes) = (0, 0);
        foreach (var raster in responses.Rasters)
        {
            List<int>[] fired = [.. Enumerable.Range(0, raster.Repeats).Select(_ => new List<int>())];
            for (var t = 0; t < raster.Bins; t++, bin++)
            {
                for (var unit = 0; unit < Units; unit++)
                {
                    Counts[unit][bin] = fanoFactors is null ? raster.Count(t, unit) : 0;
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
                    for (var at = spikes; fanoFactors is not null && at < spikes + fired[repeat].Count; at++)
                    {
                        sizes[at] = raster.Spikes(t, repeat, units[at]) / fanoFactors[units[at]];
                        Counts[units[at]][bin] += sizes[at];
                    }

                    firstSpike[Index(bin, repeat) + 1] = spikes += fired[repeat].Count;
                    fired[repeat].Clear();
                }
            }
        }
    }

    public int Bins { get; }

    public int Units { get; }

    public FiringLaw Law { get; }

    public int Count => firstOfBin[^1];

    public double SpikesPerTrial => (double)units.Length / Count;

    /// <summary>[unit][bin]: the sum of the unit's responses.</summary>
    public FloatRows Counts { get; }

    public AlikeTrials Alike => LazyInitializer.EnsureInitialized(ref field, ref gate, () => new(this));

    /// <summary>Null for responses of 0 or 1.</summary>
    public float[]? FanoFactors { get; }

    public Response this[int trial]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var (first, length) = (firstSpike[trial], firstSpike[trial + 1] - firstSpike[trial]);
            return new(units.AsSpan(first, length), sizes.AsSpan(Law.IsPoisson ? first : 0, length));
        }
    }

    public int Repeats(int bin) => firstOfBin[bin + 1] - firstOfBin[bin];

    public int Index(int bin, int repeat) => firstOfBin[bin] + repeat;

    /// <summary>
    /// Lays the trials out as cells of one long row: for each repeat, a stretch of whole vectors over the bins that
    /// have it. A few bins with many more repeats than the others then take little room.
    /// </summary>
    public (int Cell, int Bin, int Length)[] Layers()
    {
        int[] repeats = [.. Enumerable.Range(0, Bins).Select(Repeats)];
        var (layers, cell) = (new (int, int, int)[repeats.Max()], 0);
        for (var repeat = 0; repeat < layers.Length; repeat++)
        {
            var first = FloatRows.Padded(Array.FindIndex(repeats, count => count > repeat) + 1) - FloatRows.Padded(1);
            var end = FloatRows.Padded(Array.FindLastIndex(repeats, count => count > repeat) + 1);
            (layers[repeat], cell) = ((cell, first, end - first), cell + end - first);
        }

        return layers;
    }

    /// <summary>Each unit's responses that are not zero, with their cells in the <see cref="Layers"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Cell, float Size)[][] ByUnit()
    {
        var (filled, layers) = (new int[Units], Layers());
        Array.ForEach(units, unit => filled[unit]++);
        var spikes = Array.ConvertAll(filled, count => new (int, float)[count]);
        for (var bin = 0; bin < Bins; bin++)
        {
            for (var repeat = 0; repeat < Repeats(bin); repeat++)
            {
                var fired = this[Index(bin, repeat)];
                var cell = layers[repeat].Cell + bin - layers[repeat].Bin;
                for (var i = 0; i < fired.Length; i++)
                {
                    spikes[fired.Units[i]][--filled[fired.Units[i]]] = (cell, fired.Sizes[i]);
                }
            }
        }

        return spikes;
    }

    private static float[] FanoFactorsOf(Responses responses)
    {
        float Of(int unit)
        {
            double squares = FanoPriorSpikes,
                expected = FanoPriorSpikes;
            foreach (var raster in responses.Rasters)
            {
                for (var bin = 0; bin < raster.Bins; bin++)
                {
                    var (sum, ofSquares) = raster.Sums(bin, unit);
                    squares += ofSquares - sum * sum / raster.Repeats;
                    expected += sum * (raster.Repeats - 1) / raster.Repeats;
                }
            }

            return (float)Math.Max(LeastFano, squares / expected);
        }

        return [.. Enumerable.Range(0, responses.Units).Select(Of)];
    }
}
