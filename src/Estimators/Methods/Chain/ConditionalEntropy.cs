using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>
/// One unit's part of the total entropy: H(unit | crossed units, weighted count), from a histogram of all samples.
/// </summary>
internal static class ConditionalEntropy
{
    // Half are for each sign. At the finest resolution they reach 15 standard deviations.
    private const int Levels = 64;

    /// <summary>In nats.</summary>
    public static double Of(UnitColumns columns, Predictors predictors, PopulationCount population)
    {
        var responses = columns.Responses;
        var levels = predictors.WeightedCount is null ? 1 : Levels;
        var histogram = new Histogram(levels << (predictors.Crossed.Length + 1));
        for (var s = 0; s < responses.Rasters.Count; s++)
        {
            var counts = Count(columns, s, predictors, population, histogram.Cells);
            histogram.Add(counts, 1.0 / responses.Bins / responses.Rasters[s].Repeats);
        }

        // Each weight that the histogram does not make redundant fits half a nat of noise.
        var freeWeights = Math.Max(0, (predictors.WeightedCount?.Parameters ?? 0) - predictors.Crossed.Length - 1);
        var overfit = freeWeights / 2.0 / responses.Samples;
        return histogram.EntropyOfLowestBit() + overfit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe int[] Count(
        UnitColumns columns,
        int s,
        Predictors predictors,
        PopulationCount population,
        int cells
    )
    {
        var raster = columns.Responses.Rasters[s];
        var (members, extra) = (1 + predictors.Crossed.Length, predictors.WeightedCount?.Extra ?? []);
        ulong[][] read =
        [
            columns[s, predictors.Unit],
            .. predictors.Crossed.Select(unit => columns[s, unit]),
            .. extra.Select(member => columns[s, member.Unit]),
        ];
        float[] weights = [.. extra.Select(member => member.Weight)];
        var (counts, lanes) = (new int[cells], new LaneBits());
        var words = stackalloc ulong[read.Length];
        var cell = stackalloc int[64];
        for (var (bin, word) = (0, 0); bin < raster.Bins; bin++)
        {
            var sizes = population[s, bin];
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
                    if (predictors.WeightedCount is { } weighted)
                    {
                        var value = Vector<float>.Zero;
                        for (var e = 0; e < weights.Length; e++)
                        {
                            value += lanes.Keep(words[members + e] >> r, new Vector<float>(weights[e]));
                        }

                        value += new Vector<float>(sizes[(first + r)..]) * weighted.Common;
                        var root = Vector.SquareRoot(Vector.Abs(value)) * weighted.Resolution;
                        var level = Vector.CopySign(Vector.MinNative(root, new(Levels / 2 - 1)), value);
                        index = Vector.ConvertToInt32Native(level) + new Vector<int>(Levels / 2);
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
