using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>
/// Reads a table with a row for each trigger: a time and, optionally, its stimulus, end, TTL line and edge.
/// </summary>
internal static class OnsetReader
{
    public static TriggerFile Read(string path, ReadOptions options, ReadingNotes notes)
    {
        var table = new TextTable(path, options, notes);
        if (table.Layout.Sample.Count == 0)
        {
            throw Refuse.Invalid($"'{path}' has no onsets. Write one time on each line.");
        }

        var headings = ColumnHeading.Find(table.Layout);
        var inOneRow =
            headings.Length == 0 && table.Layout.Sample is [{ Length: > 2 } row] && row.All(Numbers.Resembles);
        string[] names =
            headings.Length > 0
                ? [.. headings.Select(heading => heading.Name)]
                :
                [
                    .. Enumerable
                        .Range(1, table.Layout.Width)
                        .Select(column => FormattableString.Invariant($"{column}")),
                ];
        var (time, plain) = inOneRow ? (0, -1) : Columns(table, headings, names, options);
        var scale = notes.Scale(
            $"The onsets in '{path}'",
            options.OnsetUnit ?? headings.ElementAtOrDefault(time)?.Unit ?? options.TimeUnit,
            "--onset-unit",
            () => options.SampleRate
        );
        var given = StimulusColumns.Given(names, path, options);
        var ttl = TtlColumns.Find(table, headings, [time, .. given ?? []]);
        int[] stimulus = given ?? (plain < 0 || ttl.Used.Contains(plain) ? [] : [plain]);
        var end = Array.FindIndex(headings, heading => heading.IsEnd && heading.Unit == headings[time].Unit);

        List<(long Tick, long? Length, string[] Cells)> rows = [];
        var missing = 0;
        table.ForEachRow(() =>
        {
            for (var column = time; column < (inOneRow ? table.Count : time + 1); column++)
            {
                if (Numbers.IsMissing(table[column]))
                {
                    missing++;
                    continue;
                }

                var fault =
                    Array.Exists(stimulus, part => table[part].IsEmpty) ? "its stimulus is missing"
                    : table.Count > Math.Max(headings.Length, table.Layout.Width)
                        ? "it has more columns than the rows above"
                    : ttl.Fault(table);
                var tick = fault is null ? table.Time(column, scale) : throw table.Wrong(fault);
                rows.Add(
                    (
                        tick,
                        table.Numbers.TryParseTime(table[end], scale, out var last) ? last - tick : null,
                        inOneRow ? [] : [.. names.Select((_, part) => table.Id(part).ToString())]
                    )
                );
            }
        });
        if (missing > 0)
        {
            notes.Warn($"{missing} rows of '{path}' have no onset time. They were left out.");
        }

        string[] Cells(int column) => [.. rows.Select(row => row.Cells[column])];
        stimulus = given ?? StimulusColumns.WithProperties(stimulus, headings, Cells, path, notes);
        var shown = stimulus.Length > 0 ? StimulusColumns.NamesOf(stimulus, Cells) : null;
        int[] used = [time, end, .. stimulus, .. ttl.Used];
        notes.NoteUnused(
            "columns",
            path,
            inOneRow ? [] : names.Where((_, column) => !used.Contains(column)),
            StimulusColumns.Advice
        );
        Onset[] pulses = [.. rows.Select((row, i) => new Onset(row.Tick, shown?[i] ?? ""))];
        return ttl.Used.Any()
            ? new() { Edges = ttl.Edges(pulses, Cells, path, notes) }
            : new()
            {
                Pulses = pulses,
                Duration = rows.Where(row => row.Length > 0).Min(row => row.Length) is { } shortest
                    ? new(shortest)
                    : null,
            };
    }

    private static (int Time, int Stimulus) Columns(
        TextTable table,
        ColumnHeading[] headings,
        string[] names,
        ReadOptions options
    )
    {
        var columns = Enumerable.Range(0, table.Layout.Width);
        int Named(string name) =>
            Array.FindIndex(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase))
                is >= 0
                    and var index
                ? index
                : throw Refuse.Invalid(
                    $"--onset-column is '{name}', but the columns of '{table.Path}' are {Names.List(names)}."
                );

        int[] numeric = [.. columns.Where(column => table.Layout.Column(column).Any(Numbers.Resembles))];
        int[] times = [.. numeric.Where(column => headings.ElementAtOrDefault(column)?.Role == Role.Time)];

        // Without a heading, "time, stimulus" is taken only if the second column repeats itself, as names do and times
        // do not.
        var second =
            headings.Length == 0
            && table.Layout.Width == 2
            && (numeric is [0] || table.Layout.Column(1).Distinct().Count() <= table.Layout.Sample.Count / 2);
        var time =
            options.OnsetColumn is { } chosen ? Named(chosen)
            : times is [var one] ? one
            : numeric is [var only] ? only
            : second ? 0
            : throw Refuse.Invalid(
                $"It is not clear which column of '{table.Path}' has the onsets: {Names.List(names)}. "
                    + $"Give --onset-column, and --stimulus-column if one names the stimulus."
            );
        var stimulus =
            Array.FindIndex(headings, heading => heading.Role == Role.Stimulus) is >= 0 and var headed ? headed
            : table.Layout.Width == 2 && (second || numeric.Length == 1) ? 1 - time
            : -1;
        return (time, stimulus == time || !table.Layout.Column(Math.Max(0, stimulus)).Any() ? -1 : stimulus);
    }
}
