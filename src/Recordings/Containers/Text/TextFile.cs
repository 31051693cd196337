using System.Text;
using System.Text.Unicode;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.Text;

/// <summary>Decodes text files: the one place that knows about encodings.</summary>
internal static class TextFile
{
    private const int Sniffed = 1 << 20;
    private const int SniffedForZeros = 2048;
    private const int BufferBytes = 1 << 16;

    // In UTF-16, digits and Latin letters have a zero for one byte of each pair, and hardly ever for the other.
    private const double MostlyZero = 0.7;
    private const double HardlyZero = 0.1;

    /// <summary>Its stream is a <see cref="TextBytes"/>.</summary>
    public static StreamReader Open(string path, ReadOptions options, ReadingNotes notes)
    {
        var start = GC.AllocateUninitializedArray<byte>(Sniffed);
        using (var first = TextBytes.Open(path))
        {
            start = start[..first.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }

        var (encoding, cells) = (
            options.Encoding is { } name ? Named(name) : Detect(start, path, notes),
            TextBytes.CellsInUnbrokenRows(start)
        );
        if (cells > 0)
        {
            notes.Note(
                $"'{path}' has no line breaks, and is read as rows of {cells} columns, one for each name at its start."
            );
        }

        return new(TextBytes.Open(path, cells), encoding, detectEncodingFromByteOrderMarks: true, BufferBytes);
    }

    /// <summary>Without .txt, .csv.gz and the like.</summary>
    public static string Stem(string path) =>
        Path.GetFileNameWithoutExtension(path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path);

    private static Encoding Named(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? Array
            .Find(Encoding.GetEncodings(), known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?.GetEncoding()
        ?? throw Refuse.Invalid(
            $"--encoding is '{name}', which is not known. Give a name such as utf-8, windows-1252 or shift_jis."
        );

    private static Encoding Detect(byte[] start, string path, ReadingNotes notes)
    {
        int Zeros(int parity) => start.Take(SniffedForZeros).Where((value, i) => value == 0 && i % 2 == parity).Count();
        var (even, odd, pairs) = (Zeros(0), Zeros(1), Math.Min(start.Length, SniffedForZeros) / 2);
        var hasMark = start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..];
        if (hasMark || (Math.Max(even, odd) > MostlyZero * pairs && Math.Min(even, odd) < HardlyZero * pairs))
        {
            return even > odd ? Encoding.BigEndianUnicode : Encoding.Unicode;
        }

        if (even + odd > 0)
        {
            throw Refuse.Invalid(
                $"'{path}' is not text, nor a binary format that can be read. Unpack it, or export it as CSV, NWB, "
                    + $"MATLAB or NumPy."
            );
        }

        // The sample may end inside a character.
        var (text, whole) = (new char[start.Length], start.Length < Sniffed);
        var status = Utf8.ToUtf16(start, text, out _, out _, replaceInvalidSequences: false, isFinalBlock: whole);
        if (status != System.Buffers.OperationStatus.InvalidData)
        {
            return new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
        }

        notes.Note($"'{path}' is not UTF-8, and is read as windows-1252. If names come out wrong, give --encoding.");
        return Named("windows-1252");
    }
}
