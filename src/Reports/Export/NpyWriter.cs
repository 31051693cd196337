using System.Globalization;
using System.Text;

namespace NoiseSynergy.Reports.Export;

/// <summary>Writes NumPy's array format, version 1.</summary>
internal static class NpyWriter
{
    private const int HeaderEnd = 128;

    /// <summary>
    /// What goes before an array's values, which follow with the last axis fastest. It has at least two axes.
    /// </summary>
    public static byte[] Header(string type, params int[] shape)
    {
        var lengths = string.Join(", ", shape.Select(length => length.ToString(CultureInfo.InvariantCulture)));
        var text =
            $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({lengths}), }}".PadRight(HeaderEnd - 11) + "\n";
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)text.Length, 0, .. Encoding.ASCII.GetBytes(text)];
    }

    public static void WriteSquare(Stream stream, int size, Func<int, int, float> value)
    {
        var buffered = new BufferedStream(stream, 1 << 16);
        using var writer = new BinaryWriter(buffered, Encoding.ASCII, leaveOpen: true);
        writer.Write(Header("<f4", size, size));
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                writer.Write(value(i, j));
            }
        }
    }
}
