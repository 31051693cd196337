using nietras.SeparatedValues;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings.Text;

/// <summary>Reads a file with one onset on each line: a time in seconds and, optionally, the stimulus's name.</summary>
internal static class OnsetReader
{
    public static IReadOnlyList<Onset> Read(string path)
    {
        using var stream = RecordingFile.Open(path);
        using var rows = SpikeTableReader.Csv.From(stream);
        List<Onset> onsets = [];
        foreach (var row in rows)
        {
            if (Seconds.TryParse(row[0].Span, out var tick))
            {
                onsets.Add(new(tick, row.ColCount > 1 ? row[1].ToString() : ""));
            }
            else if (row.RowIndex > 0 && !row.Span.IsWhiteSpace())
            {
                throw Refuse.Invalid($"Line {row.LineNumberFrom} of '{path}' is '{Names.Excerpt(row.Span)}'. It should start with a time in seconds.");
            }
        }

        return onsets.Count > 0 ? onsets : throw Refuse.Invalid($"'{path}' has no onsets. Write one time in seconds on each line.");
    }
}
