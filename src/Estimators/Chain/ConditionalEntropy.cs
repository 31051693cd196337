using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>One link of the total entropy: H(unit | crossed units, level of the score), from a histogram over all samples.</summary>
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
            histogram.Add(Count(columns, s, link, crowd, histogram.Cells), 1.0 / responses.Bins / responses.Rasters[s].Repeats);
        }

        // Each weight that the histogram does not make redundant fits half a nat of noise.
        var overfit = link.Score is null ? 0 : Math.Max(0, link.Score.Parameters - link.Crossed.Length - 1) / 2.0 / responses.Samples;
        return histogram.EntropyOfLowestBit() + overfit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Count(UnitColumns columns, int s, Link link, Crowd crowd, int cells)
    {
        var raster = columns.Responses.Rasters[s];
        ulong[][] members = [columns[s, link.Unit], .. link.Crossed.Select(unit => columns[s, unit])];
        (ulong[] Column, float Weight)[] extra = [.. link.Score?.Extra.Select(member => (columns[s, member.Unit], member.Weight)) ?? []];
        var counts = new int[cells];
        Span<int> cell = stackalloc int[64];
        Span<float> scores = stackalloc float[64];
        for (var word = 0; word < raster.Bins * raster.Words; word++)
        {
            var (bin, first) = (word / raster.Words, word % raster.Words * 64);
            var repeats = Math.Min(64, raster.Repeats - first);
            cell.Clear();
            if (link.Score is { } score)
            {
                scores.Clear();
                foreach (var (column, weight) in extra)
                {
                    for (var bits = column[word]; bits != 0; bits &= bits - 1)
                    {
                        scores[BitOperations.TrailingZeroCount(bits)] += weight;
                    }
                }

                var sizes = crowd[s, bin][first..];
                for (var r = 0; r < repeats; r += Vector<float>.Count)
                {
                    var value = new Vector<float>(scores[r..]) + new Vector<float>(sizes[r..]) * score.Crowd;
                    var level = Vector.MinNative(Vector.SquareRoot(Vector.Abs(value)) * score.Resolution, new(Levels / 2 - 1));
                    ((Vector.ConvertToInt32Native(Vector.CopySign(level, value)) + new Vector<int>(Levels / 2)) << members.Length).CopyTo(cell[r..]);
                }
            }

            for (var m = 0; m < members.Length; m++)
            {
                for (var bits = members[m][word]; bits != 0; bits &= bits - 1)
                {
                    cell[BitOperations.TrailingZeroCount(bits)] |= 1 << m;
                }
            }

            foreach (var index in cell[..repeats])
            {
                counts[index]++;
            }
        }

        return counts;
    }
}
