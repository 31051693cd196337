using NoiseSynergy.Recordings.Containers.Hdf5;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using PureHDF;

namespace NoiseSynergy.Recordings.Layouts.Nwb;

/// <summary>Reads the units table of an NWB 2 file.</summary>
internal static class NwbReader
{
    private const int DeepestTable = 4;

    private static readonly string[] Places = ["units", "processing", "analysis"];

    public static TriggerFile? ReadTriggers(string path, ReadOptions options, ReadingNotes notes)
    {
        using var root = Hdf5File.Open(path);
        return NwbIntervals.Read(root, path, options, notes);
    }

    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        using var root = Hdf5File.Open(path);
        (string Path, IH5Group Table)[] tables = [.. UnitTables(root, "", 0)];
        if (tables.Length == 0 && !root.LinkExists("units") && !root.LinkExists("intervals"))
        {
            throw Refuse.Invalid(
                $"'{file.Path}' is HDF5, but neither NWB with sorted units nor a SpyKING CIRCUS result. "
                    + $"Sort it first, or export its spikes."
            );
        }

        file.Format = "NWB";
        file.Contents.AddRange(NwbIntervals.Describe(root));
        file.Triggers = options.Peek.Onsets is null ? NwbIntervals.Read(root, path, options, file.Notes) : null;
        if (tables.Length == 0)
        {
            return;
        }

        var wanted = options.Variable?.Trim('/') ?? (tables is [var only] ? only.Path : "units");
        if (Array.Find(tables, table => table.Path == wanted).Table is not { } chosen)
        {
            throw Refuse.Invalid(
                $"The units tables of '{path}' are {Names.List(tables.Select(table => table.Path))}. "
                    + $"Choose one, such as --variable {tables[0].Path}"
            );
        }

        file.Notes.NoteUnused(
            "units tables",
            path,
            tables.Select(table => table.Path).Where(other => other != wanted),
            " Choose one with --variable."
        );
        ReadUnits(chosen, options, file);
    }

    // A sorting that is not final is kept in a processing module.
    private static IEnumerable<(string Path, IH5Group Table)> UnitTables(IH5Group group, string path, int depth)
    {
        if (group.LinkExists("spike_times_index"))
        {
            return [(path, group)];
        }

        var children = depth == 0 ? Places.Where(group.LinkExists).Select(group.Get) : group.Children();
        var groups = depth < DeepestTable ? children.OfType<IH5Group>() : [];
        return groups.SelectMany(child => UnitTables(child, $"{path}/{child.Name}".TrimStart('/'), depth + 1));
    }

    // An analysis that names units by their ids goes on meaning those.
    private static string[] UnitNames(IH5Group table, ReadOptions options)
    {
        var ids = table.Dataset("id").Texts();
        if (
            !table.LinkExists("unit_name")
            || (
                options.NamedUnits.Count > 0
                && options.NamedUnits.All(ids.Contains)
                && ids.Distinct().Count() == ids.Length
            )
        )
        {
            return ids;
        }

        var names = table.Dataset("unit_name").Texts();
        return names.Distinct().Count() == ids.Length && !names.Contains("") ? names : ids;
    }

    private static void ReadUnits(IH5Group table, ReadOptions options, SpikeFile file)
    {
        var (ids, names) = (table.Dataset("id").Texts(), UnitNames(table, options));
        string[] used =
        [
            "id",
            "spike_times",
            "obs_intervals",
            "quality",
            .. names.SequenceEqual(ids) ? [] : new[] { "unit_name" },
        ];
        var columns = table
            .Children()
            .Select(column => column.Name)
            .Where(name => !name.EndsWith("_index", StringComparison.Ordinal));
        file.Notes.NoteUnused("columns of the units", file.Path, columns.Except(used));
        var scale = NwbIntervals.Scale(options.TimeUnit, options, file.Notes);
        uint[] units = [.. names.Select(name => file.Unit(name))];
        var ends = Ends(table, "spike_times", names.Length);
        var (row, index) = (0, 0L);
        foreach (var time in table.Dataset("spike_times").Values())
        {
            while (index == ends[row])
            {
                row++;
            }

            file.Add(units[row], time, scale);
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
            var edges = table.Dataset("obs_intervals").Values().Select(scale.ToTicks);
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
