using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// An interpolated string whose numbers read the same in every locale. Unlike a <see cref="FormattableString"/> it may
/// be written in pieces, as <c>$"..." + $"..."</c>.
/// </summary>
[InterpolatedStringHandler]
internal readonly struct Sentence(int literalLength, int formattedCount)
{
    private const int UsualValueLength = 8;

    private readonly StringBuilder text = new(literalLength + UsualValueLength * formattedCount);

    public void AppendLiteral(string literal) => text.Append(literal);

    public void AppendFormatted<T>(T value, string? format = null) =>
        text.Append(value is IFormattable number ? number.ToString(format, CultureInfo.InvariantCulture) : value);

    public override string ToString() => text.ToString();
}
