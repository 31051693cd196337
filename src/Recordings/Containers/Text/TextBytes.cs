using System.IO.Compression;
using System.Text;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.Text;

/// <summary>The bytes of a text file, unpacked if it is gzipped.</summary>
internal sealed class TextBytes(FileStream file, Stream contents, int cellsInRow) : ForwardStream(contents)
{
    // Tables shrink to between a third and a fiftieth.
    private const long MostRatio = 200,
        LongestLine = 1 << 24;

    private long line;
    private long tabs;

    /// <summary>How much of the file has been read, and its length.</summary>
    public (long Done, long Total) Progress => (file.Position, file.Length);

    /// <summary>If <paramref name="cellsInRow"/> is above zero, a line ends after every so many tabs.</summary>
    public static TextBytes Open(string path, int cellsInRow = 0)
    {
        var packed = new InputPath(path).Start is [0x1F, 0x8B, ..];
        var file = InputPath.Open(path);
        return new(file, packed ? new GZipStream(file, CompressionMode.Decompress) : file, cellsInRow);
    }

    /// <summary>
    /// NeuroExplorer can write the names of its columns and then all their rows on one line. The number of those names,
    /// or zero for any other text.
    /// </summary>
    public static int CellsInUnbrokenRows(ReadOnlySpan<byte> start)
    {
        start = start.TrimEnd("\r\n"u8);
        var cells = start.ContainsAny("\r\n\0"u8) ? [] : Encoding.Latin1.GetString(start).Split('\t');
        var names = Array.FindIndex(cells, cell => Numbers.IsMissing(cell.Trim()) || Numbers.Resembles(cell.Trim()));
        return names >= 2 && cells.Length >= 2 * names ? names : 0;
    }

    public override int Read(Span<byte> buffer)
    {
        var read = buffer[..base.Read(buffer)];
        for (var i = 0; cellsInRow > 0 && i < read.Length; i++)
        {
            read[i] = read[i] == '\t' && ++tabs % cellsInRow == 0 ? (byte)'\n' : read[i];
        }

        line = read.LastIndexOfAny("\r\n"u8) is >= 0 and var end ? read.Length - end : line + read.Length;
        return line > LongestLine
                ? throw Refuse.OverLimit(
                    $"'{file.Name}' has a line of over 16 MB, which is the limit. Put each row on its own."
                )
            : Position > LongestLine + MostRatio * file.Position
                ? throw Refuse.OverLimit(
                    $"'{file.Name}' unpacks to over {MostRatio} times its size, which is the limit. If it is sound, "
                        + $"unpack it first."
                )
            : read.Length;
    }
}
