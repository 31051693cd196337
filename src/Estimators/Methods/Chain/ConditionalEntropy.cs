using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>
/// One link of the total entropy: H(unit | crossed units, level of the score), from a histogram over all samples.
/// </summary>
internal static class ConditionalEntropy
{
    private const int Levels = 64;

    /// <summary>In nats.</summary>
    public static double Of(UnitColumns columns, Link link, Crowd crowd)
    {
        var responses = columns.Responses;
        var histogram = new Histogram((link.Score is null ? 1 : Levels) << (link.Crossed.Length + 1));
        for (var s = 0; s < responses.Rasters.Count; s++)
        {
            histogram.Add(
                Count(columns, s, link, crowd, histogram.Cells),
                1.0 / responses.Bins / responses.Rasters[s].Repeats
            );
        }

        // Each weight that the histogram does not make redundant fits half a nat of noise.
        var overfit = link.Score is null
            ? 0
            : Math.Max(0, link.Score.Parameters - link.Crossed.Length - 1) / 2.0 / responses.Samples;
        return histogram.EntropyOfLowestBit() + overfit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe int[] Count(UnitColumns columns, int s, Link link, Crowd crowd, int cells)
    {
        var raster = columns.Responses.Rasters[s];
        var (members, extra) = (1 + link.Crossed.Length, link.Score?.Extra ?? []);
        ulong[][] read =
        [
            columns[s, link.Unit],
            .. link.Crossed.Select(unit => columns[s, unit]),
            .. extra.Select(member => columns[s, member.Unit]),
        ];
        float[] weights = [.. extra.Select(member => member.Weight)];
        var (counts, lanes) = (new int[cells], new LaneBits());
        var words = stackalloc ulong[read.Length];
        var cell = stackalloc int[64];
        for (var (bin, word) = (0, 0); bin < raster.Bins; bin++)
        {
            var sizes = crowd[s, bin];
            for (var first = 0; first < raster.Repeats; first += 64, word++)
            {
                for (var m = 0; m < read.Length; m++)
                {
                    words[m] = read[m][word];
                }

                var repeats = Math.Min(64, raster.Repeats - first);
                for (var r = 0; r < repeats; r += Vector<float>.Count)
                {
                    var index = Vector<int>.Zero;
                    if (link.Score is { } score)
                    {
                        var value = Vector<float>.Zero;
                        for (var e = 0; e < weights.Length; e++)
                        {
                            value += lanes.Keep(words[members + e] >> r, new Vector<float>(weights[e]));
                        }

                        value += new Vector<float>(sizes[(first + r)..]) * score.Crowd;
                        var level = Vector.MinNative(
                            Vector.SquareRoot(Vector.Abs(value)) * score.Resolution,
                            new(Levels / 2 - 1)
                        );
                        index =
                            Vector.ConvertToInt32Native(Vector.CopySign(level, value)) + new Vector<int>(Levels / 2);
                    }

                    for (var m = members - 1; m >= 0; m--)
                    {
                        index += index + lanes.Keep(words[m] >> r, Vector<int>.One);
                    }

                    index.Store(cell + r);
                }

                for (var r = 0; r < repeats; r++)
                {
                    counts[cell[r]]++;
                }
            }
        }

        return counts;
    }
}
