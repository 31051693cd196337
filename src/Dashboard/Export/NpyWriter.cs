using System.Text;

namespace NoiseSynergy.Dashboard.Export;

/// <summary>Writes NumPy's array format, version 1.</summary>
internal static class NpyWriter
{
    private const int HeaderEnd = 128;

    public static void WriteSquare(Stream stream, int size, Func<int, int, float> value)
    {
        var buffered = new BufferedStream(stream, 1 << 16);
        using var writer = new BinaryWriter(buffered, Encoding.ASCII, leaveOpen: true);
        var header = FormattableString.Invariant($"{{'descr': '<f4', 'fortran_order': False, 'shape': ({size}, {size}), }}").PadRight(HeaderEnd - 11) + "\n";
        writer.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j < size; j++)
            {
                writer.Write(value(i, j));
            }
        }
    }
}
