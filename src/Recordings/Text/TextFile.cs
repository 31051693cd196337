using System.Text;
using System.Text.Unicode;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Text;

/// <summary>Decodes text files: the one place that knows about encodings.</summary>
internal static class TextFile
{
    private const int Sniffed = 1 << 20;

    public static StreamReader Open(string path, ReadOptions options, Findings findings)
    {
        var stream = RecordingFile.Open(path);
        try
        {
            return new(
                stream,
                options.Encoding is { } name ? Named(name) : Detect(stream, path, findings),
                detectEncodingFromByteOrderMarks: true
            );
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private static Encoding Named(string name) =>
        CodePagesEncodingProvider.Instance.GetEncoding(name)
        ?? Array
            .Find(Encoding.GetEncodings(), known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?.GetEncoding()
        ?? throw Refuse.Invalid(
            $"--encoding is '{name}', which is not known. Give a name such as utf-8, windows-1252 or shift_jis."
        );

    private static Encoding Detect(FileStream stream, string path, Findings findings)
    {
        var start = new byte[Math.Min(Sniffed, stream.Length)];
        stream.ReadExactly(start);
        stream.Position = 0;
        int Zeros(int parity) => start.Take(2048).Where((value, i) => value == 0 && i % 2 == parity).Count();
        var (even, odd, pairs) = (Zeros(0), Zeros(1), Math.Min(start.Length, 2048) / 2);
        if (
            start is [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..] or [0, 0, 0xFE, 0xFF, ..]
            || (Math.Max(even, odd) > 0.7 * pairs && Math.Min(even, odd) < 0.1 * pairs)
        )
        {
            return even > odd ? Encoding.BigEndianUnicode : Encoding.Unicode;
        }

        if (even + odd > 0)
        {
            throw Refuse.Invalid(
                $"'{path}' is not text, nor a binary format that can be read. Export it as CSV, NWB, MATLAB or NumPy."
            );
        }

        // The sample may end inside a character.
        if (
            Utf8.ToUtf16(
                start,
                new char[start.Length],
                out _,
                out _,
                replaceInvalidSequences: false,
                isFinalBlock: start.Length == stream.Length
            ) != System.Buffers.OperationStatus.InvalidData
        )
        {
            return new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
        }

        findings.Note($"'{path}' is not UTF-8, and is read as windows-1252. If names come out wrong, give --encoding.");
        return Named("windows-1252");
    }
}
