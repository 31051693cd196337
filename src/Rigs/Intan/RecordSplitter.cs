using System.Buffers.Binary;

namespace NoiseSynergy.Rigs.Intan;

/// <summary>
/// Cuts a TCP stream into records of one length that start with a magic number, wherever the reads end.
/// </summary>
internal sealed class RecordSplitter(uint magic, int length)
{
    private readonly byte[] record = new byte[length];
    private int filled;

    /// <summary>Returns how many bytes were passed over in search of a record's start.</summary>
    public int Add(ReadOnlySpan<byte> bytes, Action<ReadOnlySpan<byte>> take)
    {
        var skipped = 0;
        while (!bytes.IsEmpty)
        {
            var count = Math.Min(bytes.Length, (filled < sizeof(uint) ? sizeof(uint) : length) - filled);
            bytes[..count].CopyTo(record.AsSpan(filled));
            bytes = bytes[count..];
            filled += count;
            if (filled == sizeof(uint) && BinaryPrimitives.ReadUInt32LittleEndian(record) != magic)
            {
                record.AsSpan(1, --filled).CopyTo(record);
                skipped++;
            }
            else if (filled == length)
            {
                filled = 0;
                take(record);
            }
        }

        return skipped;
    }

    public void Reset() => filled = 0;
}
