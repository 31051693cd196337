using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json.Nodes;
using Microsoft.VisualBasic.FileIO;

namespace NoiseSynergy.Tests.Release;

public sealed class ExportTests
{
    [Fact]
    public async Task The_export_of_the_released_journal_keeps_its_files_columns_and_values()
    {
        using var scratch = new Scratch();

        var outcome = await Tool.RunAsync("analyze", Released.CopyData(scratch), "--export", scratch["export.zip"]);

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        ReleasedJson.AssertKept(Read(Released.Fixture("export.zip")), Read(scratch["export.zip"]));
    }

    private static JsonObject Read(string path)
    {
        using var zip = ZipFile.OpenRead(path);
        return new(zip.Entries.Select(entry => KeyValuePair.Create(entry.FullName, Read(entry))));
    }

    private static JsonNode? Read(ZipArchiveEntry entry)
    {
        using var stream = entry.Open();
        return Path.GetExtension(entry.Name) switch
        {
            ".csv" => ReadTable(stream),
            ".npy" => ReadMatrix(stream),
            ".json" => JsonNode.Parse(stream),
            _ => null,
        };
    }

    // The columns are listed apart from the rows, so that they are held in a table with no rows too.
    private static JsonObject ReadTable(Stream stream)
    {
        using var parser = new TextFieldParser(stream) { Delimiters = [","] };
        var columns = parser.ReadFields()!;
        JsonObject Row(IEnumerable<JsonNode?> cells) => new(columns.Zip(cells, KeyValuePair.Create));

        JsonArray rows = [];
        while (parser.ReadFields() is { } cells)
        {
            rows.Add(Row(cells.Select(ReadCell)));
        }

        // Only warnings have a code, and the comparison lets a list of that name grow.
        var name = columns.Contains("code") ? "warnings" : "rows";
        return new() { ["columns"] = Row(new JsonNode?[columns.Length]), [name] = rows };
    }

    private static JsonNode? ReadCell(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : text;

    private static JsonObject ReadMatrix(Stream stream)
    {
        const int MagicAndVersion = 8;
        using var reader = new BinaryReader(stream);
        reader.ReadBytes(MagicAndVersion);
        var header = Encoding.ASCII.GetString(reader.ReadBytes(reader.ReadUInt16())).TrimEnd();
        using var data = new MemoryStream();
        stream.CopyTo(data);
        var values = MemoryMarshal.Cast<byte, float>(data.ToArray()).ToArray();
        return new()
        {
            ["header"] = header,
            ["values"] = new JsonArray([.. values.Select(value => (JsonNode)(double)value)]),
        };
    }
}
