using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>Reads a table with a row for each trigger: a time and, optionally, the stimulus's name.</summary>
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
        var (time, stimulus) = inOneRow ? (0, -1) : Columns(table, headings, options);
        var scale = notes.Scale(
            $"The onsets in '{path}'",
            options.OnsetUnit ?? headings.ElementAtOrDefault(time)?.Unit ?? options.TimeUnit,
            "--onset-unit",
            options.SampleRate
        );
        List<Onset> pulses = [];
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

                var name =
                    stimulus < 0 ? ""
                    : table[stimulus].IsEmpty ? throw table.Wrong("its stimulus is missing")
                    : SpikeRows.Id(table[stimulus], table.Numbers).ToString();
                if (table.Count > Math.Max(headings.Length, table.Layout.Width))
                {
                    throw table.Wrong("it has more columns than the rows above");
                }

                pulses.Add(new(table.Time(column, scale), name));
            }
        });
        if (missing > 0)
        {
            notes.Warn($"{missing} rows of '{path}' have no onset time. They were left out.");
        }

        return new() { Pulses = pulses };
    }

    private static (int Time, int Stimulus) Columns(TextTable table, ColumnHeading[] headings, ReadOptions options)
    {
        var columns = Enumerable.Range(0, table.Layout.Width);
        string[] names =
            headings.Length > 0
                ? [.. headings.Select(heading => heading.Name)]
                : [.. columns.Select(column => FormattableString.Invariant($"{column + 1}"))];
        int Named(string name, string option)
        {
            var index = Array.FindIndex(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
            return index >= 0
                ? index
                : throw Refuse.Invalid(
                    $"{option} is '{name}', but the columns of '{table.Path}' are {Names.List(names)}."
                );
        }

        int[] numeric = [.. columns.Where(column => table.Layout.Column(column).Any(Numbers.Resembles))];
        int[] times = [.. numeric.Where(column => headings.ElementAtOrDefault(column)?.Role == Role.Time)];

        // Without a heading, "time, stimulus" is taken only if the second column repeats itself, as names do and times
        // do not.
        var second =
            headings.Length == 0
            && table.Layout.Width == 2
            && (numeric is [0] || table.Layout.Column(1).Distinct().Count() <= table.Layout.Sample.Count / 2);
        var time =
            options.OnsetColumn is { } chosen ? Named(chosen, "--onset-column")
            : times is [var one] ? one
            : numeric is [var only] ? only
            : second ? 0
            : throw Refuse.Invalid(
                $"It is not clear which column of '{table.Path}' has the onsets: {Names.List(names)}. "
                    + $"Give --onset-column, and --stimulus-column if one names the stimulus."
            );
        var stimulus =
            options.StimulusColumn is { } given ? Named(given, "--stimulus-column")
            : Array.FindIndex(headings, heading => heading.Role == Role.Stimulus) is >= 0 and var headed ? headed
            : table.Layout.Width == 2 && (second || numeric.Length == 1) ? 1 - time
            : -1;
        return (time, stimulus == time || !table.Layout.Column(Math.Max(0, stimulus)).Any() ? -1 : stimulus);
    }
}
