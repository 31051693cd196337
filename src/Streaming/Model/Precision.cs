using System.Globalization;

namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// The half-width that intervals should reach: a share of the information, or a number of bits per second.
/// </summary>
internal sealed record Precision(double Value, bool Relative)
{
    /// <summary>Reads a percentage such as 2%, or a rate such as 0.5bit/s.</summary>
    public static Precision? Parse(string text)
    {
        var relative = text.EndsWith('%');
        var number =
            relative ? text[..^1]
            : text.EndsWith("bit/s", StringComparison.Ordinal) ? text[..^5]
            : "";
        return double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? new(relative ? value / 100 : value, relative)
            : null;
    }

    public double BitsPerBin(double information, double binSeconds) => Value * (Relative ? information : binSeconds);

    public override string ToString() =>
        Relative
            ? FormattableString.Invariant($"{100 * Value:0.####}%")
            : FormattableString.Invariant($"{Value:0.######}bit/s");
}
