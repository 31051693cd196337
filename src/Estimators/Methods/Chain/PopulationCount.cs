using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>For every sample, how many of the units placed so far fired.</summary>
internal sealed class PopulationCount(Responses responses, Correlations correlations)
{
    private readonly float[][] counts =
    [
        .. responses.Rasters.Select(raster => new float[raster.Bins * raster.Words * 64]),
    ];
    private readonly double[] covariances = new double[responses.Units];

    public double Variance { get; private set; }

    /// <summary>The counts of one bin's repeats, padded to whole words.</summary>
    public ReadOnlySpan<float> this[int raster, int bin] =>
        counts[raster].AsSpan(bin * responses.Rasters[raster].Words * 64, responses.Rasters[raster].Words * 64);

    /// <summary>The covariance of this count with the number that fire in a group.</summary>
    public double Covariance(int[] group) => group.Sum(unit => covariances[unit]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(UnitColumns columns, int unit)
    {
        Variance += correlations.Covariance(unit, unit) + 2 * covariances[unit];
        for (var other = 0; other < covariances.Length; other++)
        {
            covariances[other] += correlations.Covariance(unit, other);
        }

        var lanes = new LaneBits();
        for (var s = 0; s < counts.Length; s++)
        {
            var column = columns[s, unit];
            var samples = MemoryMarshal.Cast<float, Vector<float>>(counts[s].AsSpan());
            var (perWord, used) = (64 / Vector<float>.Count, Math.Min(64, responses.Rasters[s].Repeats));
            for (var w = 0; w < column.Length; w++)
            {
                var word = column[w];
                for (var (r, place) = (0, w * perWord); r < used; r += Vector<float>.Count)
                {
                    samples[place++] += lanes.Keep(word >> r, Vector<float>.One);
                }
            }
        }
    }
}
