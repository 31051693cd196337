using NoiseSynergy.Streaming.Model;
using PureHDF;

namespace NoiseSynergy.Recordings.Hdf5;

/// <summary>Reads the units table of an NWB 2 file.</summary>
internal static class NwbReader
{
    public static void Read(IH5Group root, ReadOptions options, SpikeFile file)
    {
        if (!root.LinkExists("units") && !root.LinkExists("intervals"))
        {
            throw Refuse.Invalid(
                $"'{file.Path}' is HDF5, but neither NWB with sorted units nor a SpyKING CIRCUS result. "
                    + $"Sort it first, or export its spikes."
            );
        }

        file.Format = "NWB";
        file.Contents.AddRange(NwbIntervals.Describe(root));
        file.Triggers = options.Onsets is null ? NwbIntervals.Read(root, options, file.Findings) : null;
        if (!root.LinkExists("units") || root.Group("units") is var table && !table.LinkExists("spike_times_index"))
        {
            return;
        }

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
            file.Findings.Warn(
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
            (long, long)[] spans =
            [
                .. table
                    .Dataset("obs_intervals")
                    .Values()
                    .Select(TimeScale.Seconds.ToTicks)
                    .Chunk(2)
                    .Select(pair => (pair[0], pair[^1])),
            ];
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
        return
            ends.Length == rows
            && ends.Prepend(0).Zip(ends).All(pair => pair.First <= pair.Second)
            && ends.LastOrDefault() == table.Dataset(column).Shape()[0]
            ? ends
            : throw new InvalidDataException($"the index of {column} does not match it");
    }
}
