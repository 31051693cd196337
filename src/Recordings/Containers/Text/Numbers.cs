using System.Globalization;
using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.Text;

/// <summary>Reads numbers as one file writes them, whatever this computer's locale.</summary>
internal sealed partial class Numbers(bool decimalComma)
{
    private const int Longest = 64;

    /// <summary>Whether a cell could be a number in any convention.</summary>
    public static bool Resembles(string cell) => AnyNumber().IsMatch(cell);

    /// <summary>Whether a cell stands for no value.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (!char.IsAsciiDigit(cell[^1]) && Missing().IsMatch(cell));

    /// <summary>Tells decimal commas from thousands separators by a sample of cells, and refuses to guess.</summary>
    public static Numbers Detect(IEnumerable<string> cells, string path, bool? decimalComma)
    {
        string[] numbers = [.. cells.Where(Resembles)],
            withComma = [.. numbers.Where(cell => cell.Contains(','))];
        if (decimalComma is not null || withComma.Length == 0)
        {
            return new(decimalComma ?? false);
        }

        static bool HasDecimalPoint(string cell) =>
            cell.LastIndexOf('.') > cell.LastIndexOf(',') && !Grouped().IsMatch(cell.Replace('.', ','));
        var point = numbers.Any(HasDecimalPoint) || withComma.Any(cell => cell.Count(c => c == ',') > 1);
        var comma = withComma.Any(cell => cell.LastIndexOf(',') > cell.LastIndexOf('.') && !Grouped().IsMatch(cell));
        return point != comma
            ? new(comma)
            : throw Refuse.Invalid(
                $"'{path}' has numbers such as '{withComma[0]}', where the comma could be decimal "
                    + $"or mark thousands. Give --decimal comma or --decimal point."
            );
    }

    public bool TryParse(ReadOnlySpan<char> cell, out double value)
    {
        if (decimalComma || !double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            var plain = Plain(cell, stackalloc char[Longest]);
            var parsed = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
            return parsed && double.IsFinite(value);
        }

        return double.IsFinite(value);
    }

    public bool TryParseTime(ReadOnlySpan<char> cell, TimeScale scale, out long ticks)
    {
        var valid = TryParse(cell, out var time) && scale.InRange(time);
        ticks =
            !valid ? 0
            : scale.IsExact(time) ? scale.ToTicks(time)
            : scale.ToTicks(AllDigits(cell));
        return valid;
    }

    private decimal AllDigits(ReadOnlySpan<char> cell)
    {
        var plain = Plain(cell, stackalloc char[Longest]);
        return decimal.Parse(plain.IsEmpty ? cell : plain, NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^[-+−]?(\d[\d.．,'’\s]*|[.,]\d+)([eE][-+]?\d+)?$")]
    private static partial Regex AnyNumber();

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2}(,\d{3})+$")]
    private static partial Regex Grouped();

    [GeneratedRegex("^(nan|na|n/a|#n/a|null|none|-|–)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Missing();

    // Drops thousands separators, which must have exactly three digits after them, and writes the rest invariantly.
    private Span<char> Plain(ReadOnlySpan<char> cell, Span<char> plain)
    {
        var (length, fraction) = (0, false);
        for (var i = 0; i < cell.Length && cell.Length <= plain.Length; i++)
        {
            // East Asian keyboards type digits and punctuation in full width.
            var c = cell[i] is >= '＋' and <= '９' ? (char)(cell[i] - '０' + '0') : cell[i];
            if (c == (decimalComma ? '.' : ',') || c is '\'' or '’' || char.IsWhiteSpace(c))
            {
                var digits = cell[(i + 1)..].IndexOfAnyExceptInRange('0', '9') is >= 0 and var end
                    ? end
                    : cell.Length - i - 1;
                if (digits != 3 || fraction || i == 0)
                {
                    return [];
                }
            }
            else
            {
                fraction |= c is ',' or '.';
                plain[length++] = c switch
                {
                    ',' => '.',
                    '−' => '-',
                    _ => c,
                };
            }
        }

        return plain[..length];
    }
}
