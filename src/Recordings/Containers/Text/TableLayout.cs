using System.Text.RegularExpressions;
using nietras.SeparatedValues;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.Text;

/// <summary>How a text table is written, worked out from its first lines.</summary>
/// <param name="Separator">A space stands for any run of spaces.</param>
/// <param name="Preamble">The number of lines before the first row of data.</param>
/// <param name="Headings">The lines of the preamble that might name the columns, nearest to the data first.</param>
/// <param name="Sample">The first rows of data.</param>
internal sealed partial record TableLayout(
    char Separator,
    int Preamble,
    IReadOnlyList<string[]> Headings,
    IReadOnlyList<string[]> Sample
)
{
    /// <summary>For a single column: a separator that will not occur.</summary>
    private const char None = '`';

    /// <summary>Titles and headings are taken to end within this many lines.</summary>
    private const int LongestPreamble = 20;

    /// <summary>The number of columns that hold anything.</summary>
    public int Width { get; } = Sample.Select(row => row.Length).DefaultIfEmpty().Max();

    public static SepReaderOptions Options(char separator) =>
        Sep.New(separator)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    DisableColCountCheck = true,
                    Unescape = true,
                    Trim = SepTrim.All,
                }
            );

    public static bool IsComment(ReadOnlySpan<char> line) =>
        line.TrimStart() is ['#' or '%', ..] or ['/', '/', ..] or ['\x1A'] && !SpreadsheetError().IsMatch(line);

    public static TableLayout Detect(IReadOnlyList<string> lines, string path, bool? decimalComma)
    {
        // Titles and headings come first, so the separator is judged by the later lines.
        string[] filled = [.. lines.Where(line => !IsComment(line) && line.Any(char.IsLetterOrDigit))];
        string[] body = [.. filled.Skip(Math.Min(filled.Length / 2, LongestPreamble))];
        bool Usual(char separator) => body.Count(line => line.Contains(separator)) > 0.5 * body.Length;
        if ("\t;|".FirstOrDefault(Usual) is not '\0' and var marked)
        {
            return With(marked, lines);
        }

        var (commas, spaces, single) = (With(',', lines), With(' ', lines), With(None, lines));
        if (body.Length > 0 && body.All(line => MaybeDecimalComma().IsMatch(line)))
        {
            var columns = decimalComma is { } given ? !given : CommaSeparates(commas, body, path);
            return columns ? commas : single;
        }

        var spaced =
            spaces.Width > 1
            && spaces.Sample.Count >= commas.Sample.Count
            && !body.Any(line => line.Contains(", ", StringComparison.Ordinal))
            && spaces.Sample.All(row => row.All(cell => !cell.Contains(',') || DecimalComma().IsMatch(cell)));
        return Usual(',') && !(spaced && !commas.Headings.Any(heading => heading.Length == commas.Width)) ? commas
            : spaced ? spaces
            : single;
    }

    public IEnumerable<string> Column(int index) =>
        Sample.Where(row => index < row.Length && !Numbers.IsMissing(row[index])).Select(row => row[index]);

    // "1,5" is one number or two. A heading, or a line with no comma, settles it.
    private static bool CommaSeparates(TableLayout commas, string[] body, string path)
    {
        if (commas.Headings is [var heading, ..])
        {
            return heading.Length > 1;
        }

        var wholeNumbers = body.All(line => line.TrimEnd().EndsWith(",0", StringComparison.Ordinal));
        if (wholeNumbers || !body.All(line => line.Contains(',')))
        {
            return false;
        }

        throw Refuse.Invalid(
            $"'{path}' has lines such as '{body[0]}', which could be one number or two columns. "
                + $"Give --decimal comma or --decimal point."
        );
    }

    private static TableLayout With(char separator, IReadOnlyList<string> lines)
    {
        string[][] rows = [.. lines.Select(line => Split(line, separator))];
        bool HasNumber(int line) => !IsComment(lines[line]) && rows[line].Any(Numbers.Resembles);
        int[] numeric = [.. Enumerable.Range(0, rows.Length).Where(HasNumber)];
        var first = numeric.Length == 0 ? rows.Length : FirstRowOfData(lines, rows, numeric);
        var above = lines.Take(first).Reverse().Select(line => Split(line.TrimStart('#', '%', ' '), separator));
        var headings = above.Where(row => row.Length > 0 && !row[0].StartsWith("sep=", StringComparison.Ordinal));
        return new(separator, first, [.. headings], [.. numeric.Where(i => i >= first).Select(i => rows[i])]);
    }

    private static int FirstRowOfData(IReadOnlyList<string> lines, string[][] rows, int[] numeric)
    {
        static bool IsValue(string cell) => Numbers.IsMissing(cell) || Numbers.Resembles(cell);
        string[][] later = [.. numeric.Skip(numeric.Length / 2).Select(i => rows[i])];
        var (narrowest, widest) = (later.Min(row => row.Length), later.Max(row => row.Length));

        // A column that is empty further down may have notes beside the first rows.
        bool HoldsNumbers(int column) =>
            later.All(row => column >= row.Length || IsValue(row[column]))
            && later.Any(row => column < row.Length && row[column].Length > 0);
        int[] numberColumns = [.. Enumerable.Range(0, widest).Where(HoldsNumbers)];
        IEnumerable<string> NumberCells(string[] row) =>
            numberColumns.Where(column => column < row.Length).Select(column => row[column]);

        // A title may hold a number too, but not in a column of numbers with no words in any other such column.
        bool IsData(string[] row) =>
            NumberCells(row).All(IsValue)
            && NumberCells(row).Any(Numbers.Resembles)
            && row.Length >= Math.Min(2, narrowest);
        var first = numeric.FirstOrDefault(i => IsData(rows[i]), rows.Length);

        // A first row with a bad value, or with only its id, is still a row and must not pass for a heading.
        bool HasBadValue(string[] row) =>
            row.Length >= narrowest
            && NumberCells(row).Any(cell => Numbers.Resembles(cell) || BadNumber().IsMatch(cell));
        bool IsDamaged(string[] row) => HasBadValue(row) || (row is [var id] && narrowest > 1 && Numbers.Resembles(id));
        while (first > 0 && first < rows.Length && !IsComment(lines[first - 1]) && IsDamaged(rows[first - 1]))
        {
            first--;
        }

        return first;
    }

    private static string[] Split(string line, char separator)
    {
        using var reader = Options(separator).FromText(line);
        var raw = reader.MoveNext() ? reader.Current[..].ToStringsArray() : [];
        string[] cells = [.. raw.Select(cell => cell.Trim()).Where(cell => separator != ' ' || cell.Length > 0)];
        return cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)];
    }

    [GeneratedRegex(@"^\s*-?\d+(,\d+([eE][-+]?\d+)?)?\s*$")]
    private static partial Regex MaybeDecimalComma();

    [GeneratedRegex(@"^\s*#(N/A|[A-Z/0]+[!?])")]
    private static partial Regex SpreadsheetError();

    [GeneratedRegex(
        @"\d[.,]\d|^[-+]?(nan|n/?a|inf|infinity|null)$|^#\S+$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex BadNumber();

    [GeneratedRegex(@"^-?\d+,\d+$")]
    private static partial Regex DecimalComma();
}
