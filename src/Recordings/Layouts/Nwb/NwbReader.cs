using NoiseSynergy.Recordings.Containers.Hdf5;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using PureHDF;

namespace NoiseSynergy.Recordings.Layouts.Nwb;

/// <summary>Reads the units table of an NWB 2 file.</summary>
internal static class NwbReader
{
    public static TriggerFile? ReadTriggers(string path, ReadOptions options, ReadingNotes notes)
    {
        using var root = H5File.OpenRead(path);
        return NwbIntervals.Read(root, options, notes);
    }

    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        using var root = H5File.OpenRead(path);
        if (!root.LinkExists("units") && !root.LinkExists("intervals"))
        {
            throw Refuse.Invalid(
                $"'{file.Path}' is HDF5, but neither NWB with sorted units nor a SpyKING CIRCUS result. "
                    + $"Sort it first, or export its spikes."
            );
        }

        file.Format = "NWB";
        file.Contents.AddRange(NwbIntervals.Describe(root));
        file.Triggers = options.Onsets is null ? NwbIntervals.Read(root, options, file.Notes) : null;
        if (root.LinkExists("units") && root.Group("units").LinkExists("spike_times_index"))
        {
            ReadUnits(root.Group("units"), options, file);
        }
    }

    private static void ReadUnits(IH5Group table, ReadOptions options, SpikeFile file)
    {
        var names = table.Dataset("id").Texts();
        uint[] units = [.. names.Select(name => file.Unit(name))];
        var ends = Ends(table, "spike_times", names.Length);
        var (row, index) = (0, 0L);
        foreach (var time in table.Dataset("spike_times").Values())
        {
            while (index == ends[row])
            {
                row++;
            }

            file.Add(units[row], time, TimeScale.Seconds);
            file.Report(options, ends[^1]);
            index++;
        }

        if (file.Units.Count < names.Length)
        {
            file.Notes.Warn(
                $"{names.Length - file.Units.Count} rows of the units table repeat another's "
                    + $"id, and were merged with it. Give each unit its own id."
            );
        }

        foreach (var (name, label) in table.LinkExists("quality") ? names.Zip(table.Dataset("quality").Texts()) : [])
        {
            file.Labels[name] = label;
        }

        if (table.LinkExists("obs_intervals_index"))
        {
            var edges = table.Dataset("obs_intervals").Values().Select(TimeScale.Seconds.ToTicks);
            (long, long)[] spans = [.. edges.Chunk(2).Select(pair => (pair[0], pair[^1]))];
            long[] last = [0, .. Ends(table, "obs_intervals", names.Length)];
            foreach (var (unit, name) in names.Index())
            {
                file.Observed[name] = spans[(int)last[unit]..(int)last[unit + 1]];
            }
        }
    }

    // A ragged column's index holds each row's exclusive end.
    private static long[] Ends(IH5Group table, string column, int rows)
    {
        long[] ends = [.. table.Dataset(column + "_index").Values().Select(end => (long)end)];
        var rising = ends.Prepend(0).Zip(ends).All(pair => pair.First <= pair.Second);
        return ends.Length == rows && rising && ends.LastOrDefault() == table.Dataset(column).Shape()[0]
            ? ends
            : throw new InvalidDataException($"the index of {column} does not match it");
    }
}
