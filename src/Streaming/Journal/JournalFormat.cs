using System.Buffers.Binary;
using System.IO.Hashing;

namespace NoiseSynergy.Streaming.Journal;

/// <summary>
/// The framing of a journal file, version 1. docs/journal.md describes it; it must stay readable for good.
/// </summary>
internal static class JournalFormat
{
    public const string Extension = ".journal";
    public const uint Version = 1;
    public const int FileHeaderLength = 12;
    public const int RecordHeaderLength = 20;

    public static ReadOnlySpan<byte> Magic => "NSJOURNL"u8;

    public static ReadOnlySpan<byte> Marker => [0xFF, (byte)'R', (byte)'E', (byte)'C'];

    public static byte[] FileHeader() => [.. Magic, (byte)Version, 0, 0, 0];

    /// <summary>
    /// Fills in the header at the start of a record that will be written at <paramref name="position"/>.
    /// </summary>
    public static void Seal(Span<byte> record, long position)
    {
        Marker.CopyTo(record);
        BinaryPrimitives.WriteInt32LittleEndian(record[4..], record.Length - RecordHeaderLength);
        BinaryPrimitives.WriteUInt64LittleEndian(record[8..], XxHash3.HashToUInt64(record[RecordHeaderLength..]));
        BinaryPrimitives.WriteUInt32LittleEndian(record[16..], HeaderCheck(record, position));
    }

    /// <summary>
    /// The payload's length if this is a sound header for this position, or else null. It may be past the limit for new
    /// records, which has not always been kept.
    /// </summary>
    public static int? PayloadLength(ReadOnlySpan<byte> header, long position) =>
        header.StartsWith(Marker)
        && BinaryPrimitives.ReadUInt32LittleEndian(header[16..]) == HeaderCheck(header, position)
        && BinaryPrimitives.ReadInt32LittleEndian(header[4..]) is > 0 and var length
        && length <= Array.MaxLength
            ? length
            : null;

    public static bool Matches(ReadOnlySpan<byte> header, ReadOnlySpan<byte> payload) =>
        BinaryPrimitives.ReadUInt64LittleEndian(header[8..]) == XxHash3.HashToUInt64(payload);

    // The position and version are part of the check, so neither bytes inside a payload nor another version's records
    // can pass for a record.
    private static uint HeaderCheck(ReadOnlySpan<byte> header, long position)
    {
        Span<byte> covered = stackalloc byte[28];
        header[..16].CopyTo(covered);
        BinaryPrimitives.WriteInt64LittleEndian(covered[16..], position);
        BinaryPrimitives.WriteUInt32LittleEndian(covered[24..], Version);
        return Crc32.HashToUInt32(covered);
    }
}
