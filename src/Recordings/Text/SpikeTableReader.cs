using nietras.SeparatedValues;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings.Text;

/// <summary>Reads a CSV file with a row for each spike.</summary>
internal static class SpikeTableReader
{
    public static SepReaderOptions Csv { get; } = Sep.New(',').Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All });

    public static void Read(Stream stream, string path, SpikeFile file)
    {
        using var rows = Csv.From(stream);
        List<string> header = rows.MoveNext() ? [.. rows.Current[..].ToStringsArray().Select(name => name.ToLowerInvariant())] : [];
        var (unit, time) = (header.IndexOf("unit"), header.FindIndex(name => name is "time" or "time_s"));
        if (unit < 0 || time < 0)
        {
            throw Refuse.Invalid($"'{path}' is neither a .npy raster nor a spike table. A spike table starts with the line 'unit,time_s'.");
        }

        foreach (var row in rows)
        {
            if (row.Span.IsWhiteSpace())
            {
                continue;
            }

            if (row.ColCount != header.Count || row[unit].Span.IsEmpty || !Seconds.TryParse(row[time].Span, out var tick))
            {
                throw Refuse.Invalid($"Line {row.LineNumberFrom} of '{path}' is '{Names.Excerpt(row.Span)}'. It should have {header.Count} columns, with a unit and a time in seconds.");
            }

            file.Spikes.Add(file.Unit(row[unit].Span), tick);
        }
    }
}
