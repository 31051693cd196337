using System.Globalization;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>
/// Reads a table with a row for each spike, whose times are absolute or count from each trial's start.
/// </summary>
internal sealed class SpikeRows(ISpikeTable table, ColumnHeading[] headings, ReadOptions options, SpikeFile file)
{
    private readonly int time = Array.FindIndex(headings, heading => heading.Role == Role.Time);
    private readonly string onlyUnit = TextFile.Stem(table.Path);

    /// <summary>Returns the names of the columns that it had no use for.</summary>
    public IEnumerable<string> Read()
    {
        var columns = RowNaming.Find(table, headings, options, file.Notes);
        var starts = columns.Trial.Length == 0 ? null : TrialLayout.Starts(columns.Trials, table.Path, options, file);
        var early = 0L;
        table.ForEachRow(() =>
        {
            var tick = table.Time(time);
            if (tick is null && columns.IsBlank(table))
            {
                return;
            }

            var number = file.Unit(
                columns.Unit switch
                {
                    [] => onlyUnit,
                    [var one] => Name(one),
                    var several => Join(several),
                }
            );
            var spikes =
                tick is null ? 0
                : columns.Count < 0 ? 1
                : Count(columns.Count);
            file.Placeholders += tick is null ? 1 : 0;
            early += starts is not null && tick < 0 ? spikes : 0;
            for (; spikes > 0 && (starts is null || tick >= 0); spikes--)
            {
                file.Spikes.Add(number, tick!.Value + (starts?[(Join(columns.Trial), Join(columns.Stimulus))] ?? 0));
            }
        });
        TrialLayout.NoteEarly(early, file.Notes);
        int[] used =
        [
            time,
            columns.Count,
            .. columns.Unit,
            .. starts is null ? [] : columns.Trial.Concat(columns.Stimulus),
        ];
        return headings.Where((_, column) => !used.Contains(column)).Select(heading => heading.Name);
    }

    private int Count(int column) =>
        int.TryParse(table.Name(column), CultureInfo.InvariantCulture, out var count) && CountedTrials.IsCount(count)
            ? count
            : throw table.Wrong($"its {Names.Excerpt(headings[column].Name)} should be a number of spikes");

    private string Join(int[] columns) => string.Join('/', columns.Select(column => Name(column).ToString()));

    private ReadOnlySpan<char> Name(int column) =>
        table.Name(column) is { IsEmpty: false } name
            ? name
            : throw table.Wrong($"its {Called(headings[column])} is missing");

    private static string Called(ColumnHeading heading) =>
        heading.Role == Role.Other ? Names.Excerpt(heading.Name) : heading.Role.ToString().ToLowerInvariant();
}
