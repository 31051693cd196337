using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>For every sample, how many of the units placed so far fired.</summary>
internal sealed class Crowd(Responses responses)
{
    private readonly float[][] counts = [.. responses.Rasters.Select(raster => new float[raster.Bins * raster.Words * 64])];

    /// <summary>The counts of one bin's repeats, padded to whole words.</summary>
    public ReadOnlySpan<float> this[int raster, int bin] => counts[raster].AsSpan(bin * responses.Rasters[raster].Words * 64, responses.Rasters[raster].Words * 64);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(UnitColumns columns, int unit)
    {
        for (var s = 0; s < counts.Length; s++)
        {
            var column = columns[s, unit];
            var samples = counts[s];
            for (var w = 0; w < column.Length; w++)
            {
                for (var word = column[w]; word != 0; word &= word - 1)
                {
                    samples[64 * w + BitOperations.TrailingZeroCount(word)]++;
                }
            }
        }
    }
}
