using System.Globalization;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>The columns that make a table of triggers one of TTL edges. Either may be −1.</summary>
internal sealed record TtlColumns(int Line, int State)
{
    public IEnumerable<int> Used => new[] { Line, State }.Where(column => column >= 0);

    public static TtlColumns Find(TextTable table, ColumnHeading[] headings, int[] taken)
    {
        int Column(Func<ColumnHeading, bool> named, Func<string[], bool> fits) =>
            Enumerable
                .Range(0, headings.Length)
                .Except(taken)
                .FirstOrDefault(column => named(headings[column]) && fits([.. table.Layout.Column(column)]), -1);

        // A state of 1, 2 and 3 is something else. Open Ephys signs the line's number.
        static bool AreStates(string[] cells) =>
            cells.Any(cell => Rises(cell) == true)
            && cells.All(cell => Rises(cell) is not null)
            && (cells.All(cell => Number(cell) is null or 0 or 1) || cells.Any(cell => Number(cell) < 0));
        return new(
            Column(heading => heading.IsLine, cells => cells.Length > 0 && cells.All(cell => Number(cell) >= 0)),
            Column(heading => heading.IsState, AreStates)
        );
    }

    /// <summary>What is wrong with the table's current row, or null.</summary>
    public string? Fault(TextTable table) =>
        Line >= 0 && !(Number(table[Line].ToString()) >= 0) ? "its line should be a number"
        : State >= 0 && Rises(table[State].ToString()) is null ? "its state should be 1 or 0"
        : null;

    public TtlEdge[] Edges(Onset[] rows, Func<int, string[]> cells, string path, ReadingNotes notes)
    {
        var states = State < 0 ? null : cells(State);
        int[] lines =
            Line >= 0
                ? [.. cells(Line).Select(cell => Number(cell) ?? 0)]
                : [.. states!.Select(cell => Math.Max(1, Math.Abs(Number(cell) ?? 1)))];
        var shift = lines.Contains(0) ? 1 : 0;
        notes.Note(
            $"'{path}' is read as TTL edges, by its columns for the line and the state. Rising ones count, "
                + $"unless --ttl-edge says otherwise."
                + $"{(shift > 0 ? " Its line 0 is --ttl-line 1." : "")}"
        );
        return
        [
            .. rows.Select(
                (row, i) =>
                    new TtlEdge(lines[i] + shift, states is null || Rises(states[i]) == true, row.Tick, row.Stimulus)
            ),
        ];
    }

    private static int? Number(string cell) =>
        double.TryParse(cell, CultureInfo.InvariantCulture, out var value)
        && double.IsInteger(value)
        && Math.Abs(value) <= ushort.MaxValue
            ? (int)value
            : null;

    private static bool? Rises(string cell) =>
        cell.ToLowerInvariant() switch
        {
            "true" or "high" or "on" or "up" or "rise" or "rising" => true,
            "false" or "low" or "off" or "down" or "fall" or "falling" => false,
            _ => Number(cell) is { } number ? number > 0 : null,
        };
}
