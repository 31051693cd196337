using NoiseSynergy.Streaming.Evaluation;

namespace NoiseSynergy.Reports.Views;

/// <summary>
/// Firing by repeat and time, of one unit or of all together. Repeats that are left out are shown too, and marked.
/// </summary>
internal static class RasterView
{
    private const int MostColumns = 500;
    private const int MostRows = 400;

    public static object Of(Selection selection, string unit)
    {
        var stimulus = selection.Stimuli[0];
        int[] units = [.. selection.Units.Where(index => selection.Source.Data.Units[index].Name == unit)];
        units = units.Length > 0 ? units : [.. selection.Units];
        var skipped = Math.Max(0, stimulus.Accumulator.Repeats.Count - MostRows);
        var raster = (selection with { Units = units }).ToRaster(
            stimulus with
            {
                Repeats = [.. stimulus.Accumulator.Repeats.Skip(skipped)],
            }
        );
        var merged = (raster.Bins + MostColumns - 1) / MostColumns;
        int[][] counts = [.. Enumerable.Range(0, raster.Repeats).Select(_ => new int[raster.Bins / merged])];
        raster.ForEachFiring(
            (bin, repeat, _, spikes) =>
            {
                if (bin / merged < counts[repeat].Length)
                {
                    counts[repeat][bin / merged] += spikes;
                }
            }
        );

        return new
        {
            stimulus.Stimulus,
            Units = units.Length,
            ColumnSeconds = merged * selection.Source.Data.BinWidth.Seconds,
            FirstRepeat = skipped + 1,
            Counts = counts,
            LeftOut = Enumerable.Range(skipped + 1, raster.Repeats).Except(stimulus.Numbers).ToArray(),
        };
    }
}
