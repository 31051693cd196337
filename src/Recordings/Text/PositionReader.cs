using System.Globalization;
using nietras.SeparatedValues;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings.Text;

/// <summary>Reads a table of unit, x and y.</summary>
internal static class PositionReader
{
    public static IReadOnlyList<Unit> Place(IReadOnlyList<Unit> units, string path)
    {
        using var stream = RecordingFile.Open(path);
        using var rows = SpikeTableReader.Csv.From(stream);
        Dictionary<string, Position> positions = [];
        foreach (var row in rows)
        {
            if (row.ColCount >= 3 && double.TryParse(row[1].Span, NumberStyles.Float, CultureInfo.InvariantCulture, out var x) && double.TryParse(row[2].Span, NumberStyles.Float, CultureInfo.InvariantCulture, out var y))
            {
                positions[row[0].ToString()] = new(x, y);
            }
            else if (row.RowIndex > 0 && !row.Span.IsWhiteSpace())
            {
                throw Refuse.Invalid($"Line {row.LineNumberFrom} of '{path}' is '{Names.Excerpt(row.Span)}'. It should be a unit's name, x and y.");
            }
        }

        return [.. units.Select(unit => unit with { Position = positions.GetValueOrDefault(unit.Name) })];
    }
}
