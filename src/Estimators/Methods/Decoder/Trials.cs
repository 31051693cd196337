using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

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
    private readonly float[]? fanoFactors;

    /// <param name="responses">What to list.</param>
    /// <param name="like">Trials whose Fano factors to use.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Trials(Responses responses, Trials? like = null)
    {
        (Bins, Units, Law) = (responses.Bins, responses.Units, new(responses.HasCounts));
        Counts = new(Units, Bins);
        firstOfBin = new int[Bins + 1];
        firstSpike = new int[checked((int)responses.Samples + 1)];
        units = new int[responses.Rasters.Sum(raster => raster.Bits.Sum(BitOperations.PopCount))];
        sizes = new float[Law.IsPoisson ? units.Length : Units];
        Array.Fill(sizes, 1);
        fanoFactors = Law.IsPoisson ? like?.fanoFactors ?? FanoFactors(responses) : null;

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

        Alike = new(this);
    }

    public int Bins { get; }

    public int Units { get; }

    public FiringLaw Law { get; }

    public int Count => firstOfBin[^1];

    public double SpikesPerTrial => (double)units.Length / Count;

    /// <summary>[unit][bin]: the sum of the unit's responses.</summary>
    public FloatRows Counts { get; }

    public AlikeTrials Alike { get; }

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

    private static float[] FanoFactors(Responses responses)
    {
        // As if this many more spikes had been seen from a Poisson unit.
        const double PriorSpikes = 10;

        // A perfectly regular unit would otherwise count without limit.
        const double Least = 0.05;

        float Of(int unit)
        {
            double squares = PriorSpikes,
                expected = PriorSpikes;
            foreach (var raster in responses.Rasters)
            {
                for (var bin = 0; bin < raster.Bins; bin++)
                {
                    var (sum, ofSquares) = raster.Sums(bin, unit);
                    squares += ofSquares - sum * sum / raster.Repeats;
                    expected += sum * (raster.Repeats - 1) / raster.Repeats;
                }
            }

            return (float)Math.Max(Least, squares / expected);
        }

        return [.. Enumerable.Range(0, responses.Units).Select(Of)];
    }
}
