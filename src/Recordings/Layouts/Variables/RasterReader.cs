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

    public static void Read(Variable variable, bool usualAxes, ReadOptions options, SpikeFile file)
    {
        if (variable.Shape.Count is not (2 or 3) || variable.Count == 0)
        {
            throw Refuse.Invalid(
                $"{variable} in '{file.Path}' is not a raster. "
                    + $"That has three axes, none empty (bin, repeat and unit), or two (bin and unit)."
            );
        }

        var axes = Axes(variable, usualAxes, options.Axes, file.Notes);
        var width = options.SampleRate is { } rate ? Duration.PerSecond / rate : options.BinWidth.Nanoseconds;
        foreach (var array in variable.Read())
        {
            var bin = Axis(array, axes, "bin", int.MaxValue, file.Path);
            var repeat = Axis(array, axes, "repeat", Limits.RepeatsPerStimulus, file.Path);
            var unit = Axis(array, axes, "unit", Limits.Units, file.Path);
            if (!(width >= LeastBinNanoseconds && width * bin.Length <= Limits.LongestDuration.Nanoseconds))
            {
                throw Refuse.Invalid(
                    $"The raster's {bin.Length} bins may last 24 hours at most. "
                        + $"Give their width with --bin, or their rate with --sample-rate."
                );
            }

            var period = (long)Math.Round(bin.Length * width);
            file.End = period;
            if (axes.Length == 3)
            {
                file.JoinTrials([.. Enumerable.Repeat("", (int)repeat.Length)], period, new(period));
            }

            for (var u = 0; u < unit.Length; u++)
            {
                file.Unit(u);
            }

            ForEachSpike(array, options, (index, count) =>
            {
                if (!(count is > 0 and <= MostSpikesInBin && double.IsInteger(count)))
                {
                    throw Refuse.Invalid(
                        $"'{file.Path}' holds {count} at bin {bin.Of(index)}, repeat "
                            + $"{repeat.Of(index)}, unit {unit.Of(index)}. A raster holds spike counts: "
                            + $"whole numbers from 0 to {MostSpikesInBin}."
                    );
                }

                var tick = repeat.Of(index) * period + (long)((bin.Of(index) + 0.5) * width);
                for (var spike = 0; spike < count; spike++)
                {
                    file.Spikes.Add((uint)unit.Of(index), tick);
                }
            });
        }
    }

    private static RasterAxis Axis(NumericArray array, string[] axes, string name, long limit, string path)
    {
        var place = Array.IndexOf(axes, name);
        if (place < 0)
        {
            return new(1, 1);
        }

        if (array.Shape[place] > limit)
        {
            throw Refuse.OverLimit(
                $"'{path}' has {array.Shape[place]} {name}s, and the limit is {limit}. "
                    + $"If its axes are not {string.Join(",", axes)}, give --axes."
            );
        }

        var faster = array.FirstAxisFastest ? array.Shape.Take(place) : array.Shape.Skip(place + 1);
        return new(array.Shape[place], faster.Aggregate(1L, (product, length) => product * length));
    }

    private static void ForEachSpike(NumericArray array, ReadOptions options, Action<long, double> add)
    {
        var offset = 0L;
        foreach (var piece in array.Pieces)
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

    private static string[] Axes(Variable variable, bool usual, string? given, ReadingNotes notes)
    {
        string[] names = variable.Shape.Count == 3 ? ["bin", "repeat", "unit"] : ["bin", "unit"];
        if (given?.Split(',', StringSplitOptions.TrimEntries) is { } axes)
        {
            return axes.Order(StringComparer.Ordinal).SequenceEqual(names)
                ? axes
                : throw Refuse.Invalid(
                    $"--axes is '{given}'. Give {string.Join(", ", names)} in the order of the axes of {variable}."
                );
        }

        if (usual && names.Length == 3)
        {
            return names;
        }

        // Good enough to describe the file, but not to analyse it: a wrong result would not look wrong.
        int[] byLength = [.. Enumerable.Range(0, names.Length).OrderByDescending(axis => variable.Shape[axis])];
        string[] guess = [.. Enumerable.Range(0, names.Length).Select(axis => names[Array.IndexOf(byLength, axis)])];
        var orCounts = names.Length == 2 ? " If it holds counts by trial, give their stimuli with --stimuli FILE." : "";
        notes.Need(
            $"--axes {string.Join(',', guess)}",
            $"Say which axis of {variable} is which. Going by their lengths, it is --axes {string.Join(',', guess)}."
                + $"{orCounts}"
        );
        return guess;
    }

    private readonly record struct RasterAxis(long Length, long Stride)
    {
        public long Of(long index) => index / Stride % Length;
    }
}
