using NoiseSynergy.Recordings.Containers.Hdf5;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using PureHDF;

namespace NoiseSynergy.Recordings.Layouts.Nwb;

/// <summary>Reads repeats from the trials, or any other intervals table, of an NWB 2 file.</summary>
internal static class NwbIntervals
{
    private const int TablesListed = 20;
    private const int ColumnsListed = 40;

    /// <summary>Lengths are rounded to microseconds, since a difference of two times has rounding error.</summary>
    private const int LengthDecimals = 6;

    public static IEnumerable<string> Describe(IH5Group root)
    {
        foreach (var table in Tables(root))
        {
            var (rows, columns) = (table.Dataset("id").Shape()[0], string.Join(", ", Columns(table)));
            yield return FormattableString.Invariant($"table {table.Name} ({rows} rows): {columns}");
        }
    }

    /// <summary>The standard has seconds, and some files do not keep to it.</summary>
    public static TimeScale Scale(TimeUnit? unit, ReadOptions options, ReadingNotes notes) =>
        notes.Scale("The times", unit ?? TimeUnit.Seconds, "--time-unit", () => options.SampleRate);

    /// <summary>Null if no table was asked for and there is none named trials.</summary>
    public static TriggerFile? Read(IH5Group root, string path, ReadOptions options, ReadingNotes notes)
    {
        var tables = Tables(root);
        if (Array.Find(tables, table => table.Name == (options.Table ?? "trials")) is not { } chosen)
        {
            var known = tables.Length == 0 ? "none" : Names.List(tables.Select(table => table.Name), TablesListed);
            return options.Table is null
                ? null
                : throw Refuse.Invalid($"--table is '{options.Table}', but the file's tables are {known}.");
        }

        string[] names = [.. Columns(chosen)];
        var (onset, scale) = (
            options.OnsetColumn ?? "start_time",
            Scale(options.OnsetUnit ?? options.TimeUnit, options, notes)
        );
        double[] starts = names.Contains(onset)
                ? [.. chosen.Dataset(onset).Values()]
                : throw Refuse.Invalid(
                    $"--onset-column is '{onset}', but the plain columns of {chosen.Name} "
                        + $"are {Names.List(names, ColumnsListed)}."
                ),
            stops = [.. chosen.Dataset("stop_time").Values()];
        var stimuli = Stimuli(chosen, names, [onset, "id", "stop_time", "frame"], path, options, notes);
        notes.NoteUnused(
            "tables",
            path,
            tables.Select(table => table.Name).Except([chosen.Name, "invalid_times"]),
            " Choose one with --table."
        );
        int[] rows = [.. Enumerable.Range(0, Math.Min(starts.Length, stops.Length))];
        var ends = stops;
        var mayBeFrames = options.Triggers.Frames is null && Columns(chosen).Contains("frame");
        if (mayBeFrames && chosen.Dataset("frame").Values().ToArray() is [0, 1, 2, ..] frames)
        {
            notes.Note(
                $"The table {chosen.Name} has a row for each frame, so repeats are taken to start where frame is 0."
            );
            rows = [.. rows.Where(row => frames[row] == 0)];
            ends = [.. stops];
            foreach (var (row, next) in rows.Zip(rows.Skip(1).Append(stops.Length)))
            {
                ends[row] = stops[next - 1];
            }
        }

        int[] usable = [.. rows.Where(row => double.IsFinite(starts[row]) && stimuli?[row] is not ("" or "NaN"))];
        if (usable.Length < rows.Length)
        {
            notes.Warn(
                $"{rows.Length - usable.Length} rows of {chosen.Name} have no onset time or no stimulus. "
                    + $"They were left out."
            );
        }

        var shortest = usable
            .Select(row => ends[row] - starts[row])
            .Where(length => length > 0 && double.IsFinite(length))
            .DefaultIfEmpty()
            .Min();
        var invalid = Array.Find(tables, table => table.Name == "invalid_times" && table != chosen);
        IEnumerable<long> Ticks(string name) => invalid!.Dataset(name).Values().Select(scale.ToTicks);
        return new()
        {
            Pulses = [.. usable.Select(row => new Onset(scale.ToTicks(starts[row]), stimuli?[row] ?? ""))],
            Duration =
                shortest > 0 ? Duration.FromSeconds(Math.Round(shortest / scale.PerSecond, LengthDecimals)) : null,
            Invalid = invalid is null ? [] : [.. Ticks("start_time").Zip(Ticks("stop_time"))],
        };
    }

    private static string[]? Stimuli(
        IH5Group table,
        string[] names,
        string[] used,
        string path,
        ReadOptions options,
        ReadingNotes notes
    )
    {
        string[] Cells(int column) => table.Dataset(names[column]).Texts();

        // No column is sure to be the stimulus, so each is used only if it tells trials apart.
        ColumnHeading[] headings = [.. names.Select(ColumnHeading.Of)];
        var chosen = StimulusColumns.Given(names, path, options)
            ?? StimulusColumns.WithProperties([], headings, Cells, path, notes);
        notes.NoteUnused(
            $"columns of {table.Name}",
            path,
            names.Where((_, column) => !chosen.Contains(column)).Except(used),
            StimulusColumns.Advice
        );
        return chosen.Length == 0 ? null : StimulusColumns.NamesOf(chosen, Cells);
    }

    private static IH5Group[] Tables(IH5Group root)
    {
        var groups = root.LinkExists("intervals") ? root.Group("intervals").Children().OfType<IH5Group>() : [];
        return [.. groups.Where(table => table.LinkExists("id") && table.LinkExists("stop_time"))];
    }

    // Those with one number or text in each row. Ragged columns and references to other objects are no use here.
    private static IEnumerable<string> Columns(IH5Group table)
    {
        const string Index = "_index";
        static bool IsPlain(IH5Dataset column) =>
            column.Space.Rank == 1 && column.Type.Class is not (H5DataTypeClass.Compound or H5DataTypeClass.Reference);
        bool IsRagged(string name) =>
            table.LinkExists(name + Index)
            || (name.EndsWith(Index, StringComparison.Ordinal) && table.LinkExists(name[..^Index.Length]));
        var plain = table.Children().OfType<IH5Dataset>().Where(IsPlain);
        return plain.Select(column => column.Name).Where(name => !IsRagged(name));
    }
}
