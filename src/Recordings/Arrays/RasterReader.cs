using System.Globalization;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings.Arrays;

/// <summary>Turns an array of spike counts into events: repeats back to back, and spikes in the middle of their bins.</summary>
internal static class RasterReader
{
    private const int MostSpikesInBin = 1000;

    private static readonly string[] DefaultAxes = ["bin", "repeat", "unit"];

    public static void Read(NumericArray array, ReadOptions options, SpikeFile file)
    {
        var axes = options.Axes?.Split(',', StringSplitOptions.TrimEntries) ?? DefaultAxes;
        if (!axes.Order(StringComparer.Ordinal).SequenceEqual(DefaultAxes))
        {
            throw Refuse.Invalid($"--axes is '{options.Axes}'. Give bin, repeat and unit in the order of the array's axes, such as unit,bin,repeat.");
        }

        if (array.Shape.Count != 3 || array.Shape.Contains(0))
        {
            throw Refuse.Invalid($"'{array.Name}' has the shape ({string.Join(", ", array.Shape)}). A raster has three axes, none empty: bin, repeat and unit.");
        }

        var (bin, repeat, unit) = (Axis("bin", Limits.Bins), Axis("repeat", Limits.RepeatsPerStimulus), Axis("unit", Limits.Units));
        var width = options.BinWidth.Nanoseconds;
        if (width <= 0 || (double)width * bin.Length > Limits.LongestDuration.Nanoseconds)
        {
            throw Refuse.Invalid($"--bin is {options.BinWidth}. Give the width of the raster's bins; together they may last 24 hours at most.");
        }

        var period = bin.Length * width;
        file.Onsets = [.. Enumerable.Range(0, (int)repeat.Length).Select(r => new Onset(r * period))];
        (file.Duration, file.End) = (new Duration(period), repeat.Length * period);
        for (var u = 0; u < unit.Length; u++)
        {
            file.Unit(u.ToString(CultureInfo.InvariantCulture));
        }

        var offset = 0L;
        foreach (var piece in array.Pieces)
        {
            var values = piece.Span;
            for (var i = 0; i < values.Length; i++)
            {
                if (values[i] != 0)
                {
                    Add(offset + i, values[i]);
                }
            }

            offset += values.Length;
        }

        void Add(long index, double count)
        {
            if (!(count is > 0 and <= MostSpikesInBin && double.IsInteger(count)))
            {
                throw Refuse.Invalid($"'{array.Name}' holds {count} at bin {bin.Of(index)}, repeat {repeat.Of(index)}, unit {unit.Of(index)}. A raster holds spike counts: whole numbers from 0 to {MostSpikesInBin}.");
            }

            for (var spike = 0; spike < count; spike++)
            {
                file.Spikes.Add((uint)unit.Of(index), repeat.Of(index) * period + bin.Of(index) * width + width / 2);
            }
        }

        RasterAxis Axis(string name, int limit)
        {
            var place = Array.IndexOf(axes, name);
            var faster = array.FirstAxisFastest ? array.Shape.Take(place) : array.Shape.Skip(place + 1);
            return array.Shape[place] <= limit ? new(array.Shape[place], faster.Aggregate(1L, (product, length) => product * length))
                : throw Refuse.OverLimit($"'{array.Name}' has {array.Shape[place]} {name}s, and the limit is {limit}. If its axes are not {string.Join(",", axes)}, give --axes.");
        }
    }

    private readonly record struct RasterAxis(long Length, long Stride)
    {
        public long Of(long index) => index / Stride % Length;
    }
}
