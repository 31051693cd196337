using System.Text;
using System.Threading.Channels;

namespace NoiseSynergy.Cli.Transport;

/// <summary>A line of text, which is torn if the text ended before the line did.</summary>
internal readonly record struct Line(string Text, bool Torn = false)
{
    public bool IsLast => Text is "end" or "finish";
}

/// <summary>Reads lines as they come, so that a stopped bridge has those in hand that were behind a wait.</summary>
internal static class ReadAhead
{
    /// <summary>Beyond this, lines wait where they come from.</summary>
    public const int MostLines = 100_000;

    /// <summary>The lines up to the last, the end of the text, or <paramref name="stop"/>.</summary>
    public static ChannelReader<Line> Of(TextReader text, CancellationToken stop)
    {
        var lines = Channel.CreateBounded<Line>(MostLines);
        stop.Register(() => lines.Writer.TryComplete());
        new Thread(() =>
        {
            try
            {
                foreach (var line in Lines(text).Where(line => !lines.Writer.TryWrite(line)))
                {
                    lines.Writer.WriteAsync(line, stop).AsTask().Wait(stop);
                }

                lines.Writer.TryComplete();
            }
            catch (Exception error)
            {
                lines.Writer.TryComplete(stop.IsCancellationRequested ? null : error);
            }
        })
        {
            IsBackground = true,
        }.Start();
        return lines.Reader;
    }

    private static IEnumerable<Line> Lines(TextReader text)
    {
        var line = new StringBuilder();
        for (var (next, last) = (0, false); !last; line.Clear())
        {
            while ((next = text.Read()) is not (-1 or '\n' or '\r'))
            {
                line.Append((char)next);
            }

            var read = new Line(line.ToString(), Torn: next < 0);
            last = read.Torn || read.IsLast;
            if (line.Length > 0)
            {
                yield return read;
            }
        }
    }
}
