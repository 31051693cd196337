using System.Numerics;
using System.Runtime.InteropServices;

namespace NoiseSynergy.Recordings.Containers.Arrays;

/// <summary>How one number is stored.</summary>
/// <param name="Kind">As NumPy writes it: b for Boolean, i for signed, u for unsigned, f for floating point.</param>
/// <param name="Size">In bytes.</param>
/// <param name="BigEndian">Whether the most significant byte comes first.</param>
internal readonly record struct ElementType(char Kind, int Size, bool BigEndian = false)
{
    private const int PieceLength = 1 << 15;

    public bool IsSupported => (Kind, Size) is ('b', 1) or ('i' or 'u', 1 or 2 or 4 or 8) or ('f', 2 or 4 or 8);

    /// <summary>
    /// Reads numbers from the stream's position on. Each may be the field at an offset in a longer record.
    /// </summary>
    public IEnumerable<ReadOnlyMemory<double>> Read(Stream stream, long count, int offset = 0, int record = 0)
    {
        record = Math.Max(record, Size);
        NumericArray.CheckCount("An array", count);
        var values = new double[Math.Min(count, Math.Max(1, PieceLength * Size / record))];
        var bytes = new byte[values.Length * record];
        for (; count > 0; count -= values.Length)
        {
            var length = (int)Math.Min(count, values.Length);
            stream.ReadExactly(bytes, 0, length * record);
            for (var i = 0; record > Size && i < length; i++)
            {
                Array.Copy(bytes, i * record + offset, bytes, i * Size, Size);
            }

            Decode(bytes.AsSpan(0, length * Size), values);
            yield return values.AsMemory(0, length);
        }
    }

    private static void Widen<T>(Span<byte> bytes, Span<double> values)
        where T : struct, INumberBase<T>
    {
        var stored = MemoryMarshal.Cast<byte, T>(bytes);
        for (var i = 0; i < stored.Length; i++)
        {
            values[i] = double.CreateTruncating(stored[i]);
        }
    }

    private void Decode(Span<byte> bytes, Span<double> values)
    {
        for (var i = 0; BigEndian == BitConverter.IsLittleEndian && i < bytes.Length; i += Size)
        {
            bytes.Slice(i, Size).Reverse();
        }

        Action<Span<byte>, Span<double>> widen = (Kind, Size) switch
        {
            ('i', 1) => Widen<sbyte>,
            ('i', 2) => Widen<short>,
            ('i', 4) => Widen<int>,
            ('i', 8) => Widen<long>,
            ('u', 2) => Widen<ushort>,
            ('u', 4) => Widen<uint>,
            ('u', 8) => Widen<ulong>,
            ('f', 2) => Widen<Half>,
            ('f', 4) => Widen<float>,
            ('f', 8) => Widen<double>,
            _ => Widen<byte>,
        };
        widen(bytes, values);
    }
}
