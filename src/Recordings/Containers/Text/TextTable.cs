using System.Text;
using nietras.SeparatedValues;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.Text;

/// <summary>
/// A table as people save it, read a row at a time. Blank rows, comments and repeated headings are passed over.
/// </summary>
internal sealed class TextTable
{
    private const int SampleLines = 400;
    private const int RowsPerReport = 1 << 16;

    // Axion ends its spike lists with a table of wells.
    private const string Trailer = "Well Information";

    // What a spreadsheet's row of totals starts with.
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Totals = new HashSet<string>(
        ["total", "sum", "mean", "average"],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly ReadOptions options;
    private readonly ReadingNotes notes;
    private readonly List<int> cells = [];
    private SepReader? rows;

    public TextTable(string path, ReadOptions options, ReadingNotes notes)
    {
        (Path, this.options, this.notes) = (path, options, notes);
        List<string> lines = [];
        using (var reader = TextFile.Open(path, options, notes))
        {
            Decoding(() =>
            {
                while (
                    lines.Count < SampleLines
                    && reader.ReadLine() is { } line
                    && !line.StartsWith(Trailer, StringComparison.Ordinal)
                )
                {
                    lines.Add(line);
                }
            });
        }

        Layout = TableLayout.Detect(lines, path, options.DecimalComma);
        Numbers = Numbers.Detect(Layout.Sample.SelectMany(row => row), path, options.DecimalComma);
    }

    public string Path { get; }

    public TableLayout Layout { get; }

    public Numbers Numbers { get; }

    /// <summary>The cells of the current row.</summary>
    public int Count => cells.Count;

    /// <summary>A cell of the current row. Empty past its end.</summary>
    public ReadOnlySpan<char> this[int column] =>
        (uint)column < (uint)cells.Count ? rows!.Current[cells[column]].Span.Trim() : [];

    /// <summary>Whether a column of the sample holds numbers only, and some that are not whole.</summary>
    public bool HasFractions(int column) =>
        Layout.Column(column).All(Numbers.Resembles)
        && Layout.Column(column).Any(cell => Numbers.TryParse(cell, out var value) && !double.IsInteger(value));

    /// <summary>Calls <paramref name="read"/> with each row of data as the current one.</summary>
    public void ForEachRow(Action read) =>
        Decoding(() =>
        {
            using var reader = TextFile.Open(Path, options, new());
            for (var line = 0; line < Layout.Preamble; line++)
            {
                reader.ReadLine();
            }

            using var all = rows = TableLayout.Options(Layout.Separator).From(reader);
            while (all.MoveNext())
            {
                if (all.Current.ColCount > 0 && all.Current[0].Span.SequenceEqual(Trailer))
                {
                    notes.Note($"The table of wells at the end of '{Path}' is not used.");
                    break;
                }

                if (IsData(all.Current))
                {
                    read();
                }

                if (all.Current.RowIndex % RowsPerReport == 0)
                {
                    var (done, total) = ((TextBytes)reader.BaseStream).Progress;
                    options.Progress(done, total);
                }
            }
        });

    /// <summary>A cell as the same text however a spreadsheet wrote it: 3, 3.0 and 3e0 are one name.</summary>
    public ReadOnlySpan<char> Id(int column) =>
        this[column] is var cell
        && cell.ContainsAny('.', ',')
        && (cell.ContainsAny('e', 'E') || cell.TrimEnd('0') is [.., '.' or ','])
        && Numbers.TryParse(cell, out var value)
        && double.IsInteger(value)
            ? FormattableString.Invariant($"{value:0}")
            : cell;

    public long Time(int column, TimeScale scale) =>
        Numbers.TryParseTime(this[column], scale, out var ticks)
            ? ticks
            : throw Wrong($"'{Names.Excerpt(this[column])}' should be a time");

    /// <summary>An error about the current row.</summary>
    public RefusedException Wrong(string what) =>
        Refuse.Invalid(
            $"Line {Layout.Preamble + rows!.Current.RowIndex + 1} of '{Path}' is "
                + $"'{Names.Excerpt(Line(rows.Current))}': {what}. Correct or remove it."
        );

    private static string Line(SepReader.Row row) => string.Join(", ", row[..].ToStringsArray());

    private bool IsData(SepReader.Row row)
    {
        cells.Clear();
        var filled = 0;
        for (var column = 0; column < row.ColCount; column++)
        {
            var empty = row[column].Span.IsWhiteSpace();
            if (!empty || Layout.Separator != ' ')
            {
                cells.Add(column);
                filled = empty ? filled : cells.Count;
            }
        }

        cells.RemoveRange(filled, cells.Count - filled);
        if (filled == 0 || TableLayout.IsComment(this[0]))
        {
            return false;
        }

        if (this[0] is [> '9', ..] && Totals.Contains(this[0]) && Layout.Column(0).Count(Totals.Set.Contains) <= 1)
        {
            notes.Warn($"The row '{Names.Excerpt(Line(row))}' of '{Path}' was taken for a summary, and left out.");
            return false;
        }

        // Files that were joined repeat their heading.
        return Layout.Headings is not [var heading, ..]
            || heading.Length != filled
            || !this[filled - 1].SequenceEqual(heading[^1])
            || !this[0].TrimStart('\uFEFF').SequenceEqual(heading[0]);
    }

    private void Decoding(Action read)
    {
        try
        {
            read();
        }
        catch (DecoderFallbackException)
        {
            throw Refuse.Invalid(
                $"'{Path}' starts as UTF-8 but does not stay so. Give its encoding, such as --encoding windows-1252."
            );
        }
        catch (NotSupportedException)
        {
            throw Refuse.Invalid(
                $"'{Path}' has a quotation mark that is never closed, or a line of many megabytes. Correct it."
            );
        }
    }
}
