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
        var (header, axes, left) = Header(stream, size, name);
        var descr = Descr().Match(header);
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

        axes = unfinished && axes.Length == 1 ? [Math.Max(0, left / type.Size)] : axes;
        var count = Variable.CountOf(axes);
        return count * type.Size <= left
            ? new(name, axes, Order().Match(header).Groups[1].Value == "True", type.Read(stream, (long)count))
            : throw Damaged(name, $"it is too short for its shape ({string.Join(", ", axes)})");
    }

    /// <summary>An array of strings, which is read from the stream as it is enumerated. Null for any other.</summary>
    public static (long[] Shape, IEnumerable<string> Texts)? ReadTexts(Stream stream, long size, string name)
    {
        var (header, axes, left) = Header(stream, size, name);
        if (TextDescr().Match(header) is not { Success: true, Groups: var descr })
        {
            return null;
        }

        var (isWide, letters) = (descr[2].Value == "U", int.Parse(descr[3].ValueSpan, CultureInfo.InvariantCulture));
        var encoding = isWide ? new UTF32Encoding(descr[1].Value == ">", false) : Encoding.UTF8;
        var (bytes, count) = (new byte[isWide ? 4 * letters : letters], Variable.CountOf(axes));
        IEnumerable<string> Texts()
        {
            for (var i = 0L; i < count; i++)
            {
                stream.ReadExactly(bytes);
                yield return encoding.GetString(bytes).TrimEnd('\0');
            }
        }

        return count * bytes.Length <= left ? (axes, Texts()) : throw Damaged(name, "it is too short for its shape");
    }

    /// <summary>
    /// The numeric fields of an array of records, of which one may be read. Null for any other array.
    /// </summary>
    public static NumericArray[]? ReadFields(Stream stream, long size, string name)
    {
        var (header, axes, left) = Header(stream, size, name);
        if (FieldsDescr().Match(header) is not { Success: true, Groups: var descr })
        {
            return null;
        }

        char Kind(int field) => descr["kind"].Captures[field].Value[0];
        int[] sizes =
        [
            .. descr["size"]
                .Captures.Select(
                    (letters, field) =>
                        int.Parse(letters.ValueSpan, CultureInfo.InvariantCulture) * (Kind(field) == 'U' ? 4 : 1)
                ),
        ];
        var (count, record) = (Variable.CountOf(axes), sizes.Sum());
        NumericArray? Field(Capture own, int field) =>
            new ElementType(Kind(field), sizes[field], descr["order"].Captures[field].Value == ">")
                is { IsSupported: true } type
                ? new(
                    own.Value,
                    axes,
                    Order().Match(header).Groups[1].Value == "True",
                    type.Read(stream, (long)count, sizes[..field].Sum(), record)
                )
                : null;
        return count * record <= left
            ? [.. descr["name"].Captures.Select(Field).OfType<NumericArray>()]
            : throw Damaged(name, "it is too short for its shape");
    }

    private static RefusedException Damaged(string name, string cause) =>
        Refuse.Invalid($"'{name}' is a damaged .npy file: {cause}. Save or copy it again.");

    private static (string Header, long[] Shape, long BytesLeft) Header(Stream stream, long size, string name)
    {
        using var reader = new BinaryReader(stream, Encoding.ASCII, leaveOpen: true);
        var version =
            size >= 12 && reader.ReadBytes(8) is { Length: 8 } start && start.AsSpan().StartsWith(Magic)
                ? start[6]
                : throw Damaged(name, "it has no header");
        var length = version == 1 ? reader.ReadUInt16() : reader.ReadUInt32();
        var header = length <= LongestHeader ? Encoding.Latin1.GetString(reader.ReadBytes((int)length)) : "";
        var shape = Shape().Match(header);
        if (!Order().IsMatch(header) || !shape.Success)
        {
            throw Damaged(name, "its header cannot be read");
        }

        var axes = shape.Groups[1].Captures.Select(axis => long.Parse(axis.ValueSpan, CultureInfo.InvariantCulture));
        return (header, [.. axes], size - length - (version == 1 ? 10 : 12));
    }

    [GeneratedRegex(@"['""]descr['""]\s*:\s*['""]([<>|=]?)([US])([1-9][0-9]{0,3})['""]")]
    private static partial Regex TextDescr();

    [GeneratedRegex(@"['""]descr['""]\s*:\s*['""]([<>|=]?)([a-z])([0-9])['""]")]
    private static partial Regex Descr();

    [GeneratedRegex(
        @"'descr':\s*\[(?>\s*\('(?<name>[^']*)',\s*'(?<order>[<>|=]?)(?<kind>[a-zA-Z])(?<size>[0-9]{1,3})'\),?){1,99}\]"
    )]
    private static partial Regex FieldsDescr();

    [GeneratedRegex(@"['""]fortran_order['""]\s*:\s*(True|False)")]
    private static partial Regex Order();

    [GeneratedRegex(@"['""]shape['""]\s*:\s*\((?>\s*([0-9]{1,15})L?\s*(?:,|(?=\)))){0,8}\s*\)")]
    private static partial Regex Shape();
}
