using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings.Arrays;

/// <summary>Reads NumPy's array format. The header is matched as text and never evaluated.</summary>
internal static partial class Npy
{
    private const int LongestHeader = 1 << 16;

    private static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static bool Recognises(Stream stream)
    {
        Span<byte> start = stackalloc byte[Magic.Length];
        var read = stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return start[..read].SequenceEqual(Magic);
    }

    public static NumericArray Read(Stream stream, string name)
    {
        RefusedException Damaged(string cause) => Refuse.Invalid($"'{name}' is a damaged .npy file: {cause}. Save or copy it again.");
        using var reader = new BinaryReader(stream, Encoding.ASCII, leaveOpen: true);
        var version = stream.Length >= 12 ? reader.ReadBytes(8)[6] : throw Damaged("it ends inside its header");
        var length = version == 1 ? reader.ReadUInt16() : reader.ReadUInt32();
        var header = length <= LongestHeader ? Encoding.Latin1.GetString(reader.ReadBytes((int)length)) : "";
        var (descr, order, shape) = (Descr().Match(header), Order().Match(header), Shape().Match(header));
        if (!order.Success || !shape.Success)
        {
            throw Damaged("its header cannot be read");
        }

        var type = descr.Success ? new ElementType(descr.Groups[2].Value[0], descr.Groups[3].Value[0] - '0', descr.Groups[1].Value == ">") : default;
        if (!type.IsSupported)
        {
            throw Refuse.Invalid($"'{name}' does not hold plain numbers; its header is {Names.Excerpt(header)}. Save a Boolean, integer or floating-point array.");
        }

        long[] axes = [.. shape.Groups[1].Captures.Select(axis => long.Parse(axis.ValueSpan, CultureInfo.InvariantCulture))];
        var count = axes.Aggregate(1.0, (product, axis) => product * axis);
        return count * type.Size <= stream.Length - stream.Position
            ? new(name, axes, order.Groups[1].Value == "True", type.Read(stream, (long)count))
            : throw Damaged($"it is too short for its shape ({string.Join(", ", axes)})");
    }

    [GeneratedRegex(@"['""]descr['""]\s*:\s*['""]([<>|=]?)([a-z])([0-9])['""]")]
    private static partial Regex Descr();

    [GeneratedRegex(@"['""]fortran_order['""]\s*:\s*(True|False)")]
    private static partial Regex Order();

    [GeneratedRegex(@"['""]shape['""]\s*:\s*\((?>\s*([0-9]{1,15})L?\s*(?:,|(?=\)))){0,8}\s*\)")]
    private static partial Regex Shape();
}
