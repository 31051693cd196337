using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Evaluation.Details;

namespace NoiseSynergy.Reports.Views;

/// <summary>Units, correlation matrices and pairs, cut down to what a screen can show.</summary>
internal static class PairsView
{
    private const int MostRows = 200;
    private const int MostPoints = 2000;

    public static object Of(PopulationDetails details)
    {
        var (units, pairs) = (details.Units.Count, details.Pairs);
        var block = Math.Max(1, (units + MostRows - 1) / MostRows);
        return new
        {
            details.Selection.BinSeconds,
            details.Selection.HasCounts,
            details.Units,
            details.Distance,
            details.Warnings,
            Block = block,
            Noise = pairs is null ? null : Matrix(pairs.Noise, units, block),
            Stimulus = pairs is null ? null : Matrix(pairs.Stimulus, units, block),
            PairCount = pairs?.Noise.Length ?? 0,
            Points = pairs is null ? [] : Points(pairs, units),
        };
    }

    // Each cell is the mean over a block of pairs. The diagonal has no pair, and is left blank.
    private static float?[][] Matrix(float[] values, int units, int block)
    {
        float? Cell(int[] rows, int[] columns)
        {
            var pairs = rows.SelectMany(i => columns.Where(j => j != i).Select(j => PairStatistics.Index(i, j)));
            return pairs.Average(at => (float?)values[at]) is { } mean ? MathF.Round(mean, 4) : null;
        }

        int[][] blocks = [.. Enumerable.Range(0, units).Chunk(block)];
        return [.. blocks.Select(rows => blocks.Select(columns => Cell(rows, columns)).ToArray())];
    }

    // In a large population nearly all pairs are unrelated, so half of the points go to the most correlated ones.
    private static object[] Points(PairStatistics pairs, int units)
    {
        var stride = pairs.Noise.Length <= MostPoints ? 1 : 2 * pairs.Noise.Length / MostPoints;
        float[] sizes = [.. pairs.Total.Select(MathF.Abs)];
        Array.Sort(sizes);
        var bar = stride == 1 ? 0 : sizes[^(MostPoints / 2)];
        var points =
            from i in Enumerable.Range(0, units)
            from j in Enumerable.Range(0, i)
            let at = PairStatistics.Index(i, j)
            where at % stride == 0 || MathF.Abs(pairs.Total[at]) > bar
            select new
            {
                I = i,
                J = j,
                Stimulus = pairs.Stimulus[at],
                Noise = pairs.Noise[at],
            };
        return [.. points];
    }
}
