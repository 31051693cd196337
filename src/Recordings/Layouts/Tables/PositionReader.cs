using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>Reads a table of unit, x and y.</summary>
internal static class PositionReader
{
    public static IReadOnlyList<Unit> Place(
        IReadOnlyList<Unit> units,
        string path,
        ReadOptions options,
        ReadingNotes notes
    )
    {
        var table = new TextTable(path, options, notes);
        var headings = ColumnHeading.Find(table.Layout);
        int Column(Role role) => Array.FindIndex(headings, heading => heading.Role == role);
        var name = Column(Role.Unit) >= 0 ? Column(Role.Unit) : Column(Role.Channel);
        var (x, y) = (Column(Role.X), Column(Role.Y));
        if (name < 0 || x < 0 || y < 0)
        {
            (name, x, y) =
                table.Layout.Width == 3 && (x, y) is (-1 or 1, -1 or 2)
                    ? (0, 1, 2)
                    : throw Refuse.Invalid($"'{path}' should have the columns unit, x and y. Give it that heading.");
        }

        notes.NoteUnused(
            "columns",
            path,
            headings.Where((_, column) => column != name && column != x && column != y).Select(heading => heading.Name)
        );
        Dictionary<string, Position> positions = [];
        table.ForEachRow(() =>
        {
            if (!Numbers.IsMissing(table[x]) || !Numbers.IsMissing(table[y]))
            {
                var position =
                    table.Numbers.TryParse(table[x], out var across) && table.Numbers.TryParse(table[y], out var up)
                        ? new Position(across, up)
                        : throw table.Wrong("x and y should be numbers");
                var unit = table.Id(name).ToString();
                if (!positions.TryAdd(unit, position) && positions[unit] != position)
                {
                    throw table.Wrong("that unit has another position further up");
                }
            }
        });

        string[] unplaced = [.. units.Select(unit => unit.Name).Except(positions.Keys)];
        if (unplaced.Length == units.Count)
        {
            throw Refuse.Invalid(
                $"'{path}' has positions for "
                    + $"{(positions.Count == 0 ? "no unit" : Names.List(positions.Keys))}, but the units are "
                    + $"{Names.List(unplaced)}. Use the same names."
            );
        }

        if (unplaced.Length > 0)
        {
            notes.Note(
                $"'{path}' has no position for {Names.List(unplaced)}, so they take no part in distances and groups."
            );
        }

        return [.. units.Select(unit => unit with { Position = positions.GetValueOrDefault(unit.Name) })];
    }
}
