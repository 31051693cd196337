using System.Globalization;
using System.Text;

namespace NoiseSynergy.Reports.Export;

/// <summary>Writes tables that spreadsheets open safely.</summary>
internal static class Csv
{
    /// <summary>With a byte-order mark, without which Excel does not read UTF-8.</summary>
    public static void Write(Stream stream, IEnumerable<object?[]> rows)
    {
        using var writer = new StreamWriter(stream, Encoding.UTF8, leaveOpen: true) { NewLine = "\r\n" };
        foreach (var row in rows)
        {
            writer.WriteLine(string.Join(',', row.Select(Cell)));
        }
    }

    private static string Cell(object? value) =>
        value switch
        {
            string text => Quoted(text),
            DateTimeOffset time => time.ToString("O", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
        };

    // A spreadsheet runs text that starts like a formula, quoted or not, unless an apostrophe comes first.
    private static string Quoted(string text)
    {
        var guard = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" : "";
        return $"\"{guard}{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }
}
