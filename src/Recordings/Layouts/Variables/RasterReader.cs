using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>
/// Turns an array of spike counts into events: repeats back to back, and spikes in the middle of their bins.
/// </summary>
internal static class RasterReader
{
    /// <summary>A larger value is a time or a voltage, and no count.</summary>
    private const int MostSpikesInBin = 1000;

    /// <summary>A narrower bin has no middle to put its spikes in.</summary>
    private const int LeastBinNanoseconds = 2;

    // In spikes a second. A population outside this range is more likely a wrong width or axis than real.
    private const double LowestRate = 1,
        HighestRate = 150;

    // A raster with many times as many units as bins, and yet many bins, probably lies the other way round.
    private const int ManyBins = 16,
        UnitsPerBin = 4;

    /// <summary>The words of --axes, or null.</summary>
    public static string[]? AxesOf(ReadOptions options) =>
        options.Axes?.Replace("trial", "repeat", StringComparison.Ordinal).Split(',', StringSplitOptions.TrimEntries);

    /// <summary>Reads one array, or cells that each hold the matrix of a trial or of a unit.</summary>
    public static void Read(Variable variable, bool usualAxes, ReadOptions options, SpikeFile file)
    {
        IReadOnlyList<long>[] shapes = variable.Cells is { } cells ? [.. cells] : [variable.Shape];
        if (
            shapes.Any(shape => shape.Count is not (2 or 3) || Variable.CountOf(shape) == 0)
            || (variable.IsCells && (variable.Rank > 1 || shapes.Any(shape => shape.Count > 2)))
        )
        {
            throw Refuse.Invalid(
                $"{variable} in '{file.Path}' is not a raster. That has three axes, none empty (bin, repeat and unit), "
                    + $"or two (bin and unit), or is a list of such matrices."
            );
        }

        var axes = Axes(variable, shapes[0], usualAxes, options, file.Notes);
        long[] Lengths(string name, long limit)
        {
            long[] lengths = Array.IndexOf(axes, name) is >= 0 and var place
                ? [.. shapes.Select(shape => shape[place]).Distinct().Order()]
                : [shapes.Length];
            return lengths[^1] > limit
                    ? throw Refuse.OverLimit(
                        $"'{file.Path}' has {lengths[^1]} {name}s, and the limit is {limit}. "
                            + $"If its axes are not {string.Join(",", axes)}, give --axes."
                    )
                : lengths.Length > 1 && name != "bin"
                    ? throw Refuse.Invalid(
                        $"The matrices of {variable} differ in their number of {name}s. "
                            + $"If their axes are not {string.Join(",", axes)}, give --axes."
                    )
                : lengths;
        }

        var (bins, repeats, units) = (
            Lengths("bin", int.MaxValue),
            Lengths("repeat", Limits.RepeatsPerStimulus)[0],
            Lengths("unit", Limits.Units)[0]
        );
        var width = options.SampleRate is { } rate ? Duration.PerSecond / rate : options.BinWidth.Nanoseconds;
        if (!(width >= LeastBinNanoseconds && width * bins[^1] <= Limits.LongestDuration.Nanoseconds))
        {
            throw Refuse.Invalid(
                $"The raster's {bins[^1]} bins may last 24 hours at most. Give their width with --bin, "
                    + $"or their rate with --sample-rate."
            );
        }

        var period = (long)Math.Round(bins[^1] * width);
        (file.End, file.BinSeconds) = (period, width / Duration.PerSecond);
        if (axes.Contains("repeat") || variable.IsCells)
        {
            file.JoinTrials([.. Enumerable.Repeat("", (int)repeats)], period, new((long)Math.Round(bins[0] * width)));
        }

        if (bins.Length > 1)
        {
            file.Notes.Note(
                $"The trials of {variable} have {bins[0]} to {bins[^1]} bins. "
                    + $"What comes after the shortest one's end is not used."
            );
        }

        for (var u = 0; u < units; u++)
        {
            file.Unit(u);
        }

        foreach (var (cell, array) in variable.Read().Index())
        {
            var (bin, repeat, unit) = (
                Axis(array, axes, "bin", cell),
                Axis(array, axes, "repeat", cell),
                Axis(array, axes, "unit", cell)
            );
            ForEachSpike(array, options, (index, count) =>
            {
                if (!(count is > 0 and <= MostSpikesInBin && double.IsInteger(count)))
                {
                    throw Refuse.Invalid(
                        $"'{file.Path}' holds {count} at bin {bin.Of(index)}, repeat {repeat.Of(index)}, unit "
                            + $"{unit.Of(index)}. A raster holds spike counts: "
                            + $"whole numbers from 0 to {MostSpikesInBin}. For a table of times, give --columns."
                    );
                }

                var tick = repeat.Of(index) * period + (long)((bin.Of(index) + 0.5) * width);
                for (var spike = 0; spike < count; spike++)
                {
                    file.Spikes.Add((uint)unit.Of(index), tick);
                }
            });
        }

        Describe(variable, (bins[0], repeats, units), new((long)Math.Round(width)), options, file);
    }

    // An array says neither how wide its bins are nor which axis is which, and a wrong result would not look wrong.
    private static void Describe(
        Variable variable,
        (long Bins, long Repeats, long Units) shape,
        Duration width,
        ReadOptions options,
        SpikeFile file
    )
    {
        var rates = file.Rates(file.Units);
        var advice = options.SampleRate is null
            ? " Here --bin only says how wide the raster's own bins are, and does not bin it again. "
                + "To join its bins, give how many it has in a second as --sample-rate."
            : "";
        file.Notes.Note(
            $"{variable} is read as {shape.Units} units in {shape.Repeats} repeats of {shape.Bins} bins of {width}, "
                + $"so units fire {rates[0]:0.##} to {rates[^1]:0.##} spikes a second.{advice}"
        );
        if (options.SampleRate is null && rates.Average() is (> 0 and < LowestRate) or > HighestRate)
        {
            file.Notes.Warn(
                $"With bins of {width}, which was assumed, the units of '{file.Path}' average {rates.Average():0.##} "
                    + $"spikes a second. That is unusual: confirm or correct the width with --sample-rate, "
                    + $"in bins a second."
            );
        }

        if (
            options.Axes is null
            && file.Notes.MissingOptions.Count == 0
            && shape.Bins > ManyBins
            && shape.Units > UnitsPerBin * shape.Bins
        )
        {
            file.Notes.Warn(
                $"'{file.Path}' was taken to have {shape.Units} units and only {shape.Bins} bins. "
                    + $"Confirm that with --axes bin,repeat,unit, or give --axes unit,repeat,bin."
            );
        }
    }

    private static RasterAxis Axis(NumericArray array, string[] axes, string name, int cell)
    {
        var place = Array.IndexOf(axes, name);
        if (place < 0)
        {
            return new(1, 1, cell);
        }

        var faster = array.FirstAxisFastest ? array.Shape.Take(place) : array.Shape.Skip(place + 1);
        return new(array.Shape[place], faster.Aggregate(1L, (product, length) => product * length));
    }

    private static void ForEachSpike(NumericArray array, ReadOptions options, Action<long, double> add)
    {
        foreach (var (index, count) in array.Sparse?.Where(entry => entry.Value != 0) ?? [])
        {
            add(index, count);
        }

        var offset = 0L;
        foreach (var piece in array.Sparse is null ? array.Pieces : [])
        {
            var values = piece.Span;
            for (var i = 0; i < values.Length; i++)
            {
                if (values[i] != 0)
                {
                    add(offset + i, values[i]);
                }
            }

            options.Progress(offset += values.Length, array.Count);
        }
    }

    private static string[] Axes(
        Variable variable,
        IReadOnlyList<long> shape,
        bool usual,
        ReadOptions options,
        ReadingNotes notes
    )
    {
        string[] names = shape.Count == 3 ? ["bin", "repeat", "unit"] : ["bin", "unit"];
        if (AxesOf(options) is { } axes)
        {
            string[] sorted = [.. axes.Order(StringComparer.Ordinal)];
            return sorted.SequenceEqual(names) || (shape.Count == 2 && sorted is ["bin", "repeat"])
                ? axes
                : throw Refuse.Invalid(
                    $"--axes is '{options.Axes}'. Give {string.Join(", ", names)} in the order of the "
                        + $"axes of {(variable.IsCells ? "each of " : "")}{variable}."
                );
        }

        if (usual && names.Length == 3)
        {
            return names;
        }

        // Good enough to describe the file, but not to analyse it: a wrong result would not look wrong.
        int[] byLength = [.. Enumerable.Range(0, names.Length).OrderByDescending(axis => shape[axis])];
        string[] guess = [.. Enumerable.Range(0, names.Length).Select(axis => names[Array.IndexOf(byLength, axis)])];
        var orCounts =
            variable.IsCells ? " If each cell is a unit, say repeat in place of unit."
            : names.Length == 2 ? " If it holds counts by trial, give their stimuli with --stimuli FILE."
            : "";
        notes.Need(
            $"--axes {string.Join(',', guess)}",
            $"Say which axis of {variable} is which. Going by their lengths, it is --axes {string.Join(',', guess)}."
                + $"{orCounts}"
        );
        return guess;
    }

    private readonly record struct RasterAxis(long Length, long Stride, long First = 0)
    {
        public long Of(long index) => First + index / Stride % Length;
    }
}
