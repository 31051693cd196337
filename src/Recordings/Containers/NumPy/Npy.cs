using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.NumPy;

/// <summary>Reads NumPy's array format. The header is matched as text and never evaluated.</summary>
internal static partial class Npy
{
    private const int LongestHeader = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Reads from the start of a stream of the given length. The stream need not be seekable.</summary>
    /// <param name="stream">It must stay open while the array is read.</param>
    /// <param name="size">Its length in bytes.</param>
    /// <param name="name">What to call it in a message.</param>
    /// <param name="unfinished">
    /// For a vector whose writer may have crashed before updating the header: count by the length instead.
    /// </param>
    public static NumericArray Read(Stream stream, long size, string name, bool unfinished = false)
    {
        RefusedException Damaged(string cause) =>
            Refuse.Invalid($"'{name}' is a damaged .npy file: {cause}. Save or copy it again.");
        using var reader = new BinaryReader(stream, Encoding.ASCII, leaveOpen: true);
        var version =
            size >= 12 && reader.ReadBytes(8) is { Length: 8 } start && start.AsSpan().StartsWith(Magic)
                ? start[6]
                : throw Damaged("it has no header");
        var length = version == 1 ? reader.ReadUInt16() : reader.ReadUInt32();
        var header = length <= LongestHeader ? Encoding.Latin1.GetString(reader.ReadBytes((int)length)) : "";
        var (descr, order, shape) = (Descr().Match(header), Order().Match(header), Shape().Match(header));
        if (!order.Success || !shape.Success)
        {
            throw Damaged("its header cannot be read");
        }

        var type = descr.Success
            ? new ElementType(descr.Groups[2].Value[0], descr.Groups[3].Value[0] - '0', descr.Groups[1].Value == ">")
            : default;
        if (!type.IsSupported)
        {
            throw Refuse.Invalid(
                $"'{name}' does not hold plain numbers; its header is {Names.Excerpt(header)}. Save a "
                    + $"Boolean, integer or floating-point array: objects are pickles, which are never loaded."
            );
        }

        long[] axes =
        [
            .. shape.Groups[1].Captures.Select(axis => long.Parse(axis.ValueSpan, CultureInfo.InvariantCulture)),
        ];
        var left = size - length - (version == 1 ? 10 : 12);
        axes = unfinished && axes.Length == 1 ? [Math.Max(0, left / type.Size)] : axes;
        var count = axes.Aggregate(1.0, (product, axis) => product * axis);
        return count * type.Size <= left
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
