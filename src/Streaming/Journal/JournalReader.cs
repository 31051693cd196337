using System.Buffers.Binary;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Journal;

/// <summary>
/// Reads a journal file, also one that is being written or is damaged. It never gives an entry whose checksums fail.
/// </summary>
internal static class JournalReader
{
    /// <summary>The experiment's name and first configuration, which a journal holds twice at its start.</summary>
    public static ExperimentCreated Creation(string path)
    {
        if (Read(path).Take(3).OfType<ExperimentCreated>().FirstOrDefault() is { } created)
        {
            Names.Check(created.Name, $"The experiment's name in '{path}'");
            created.Config.Validate();
            return created;
        }

        using var file = Open(path);
        var header = new byte[JournalFormat.FileHeaderLength];
        file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        throw header.AsSpan().StartsWith(JournalFormat.Magic)
        && BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(8)) is > JournalFormat.Version and var version
            ? Refuse.Invalid(
                $"'{path}' is a journal of version {version}, from a newer NoiseSynergy. Upgrade to open it."
            )
            : Refuse.Invalid(
                $"'{path}' is not a journal, or its start is so damaged that the "
                    + $"experiment's configuration is gone. Restore it from a copy."
            );
    }

    /// <summary>
    /// The entries from one position up to another, or up to where the file ended when it was opened.
    /// </summary>
    public static IEnumerable<JournalEntry> Read(string path, long start = 0, long end = long.MaxValue)
    {
        using var file = Open(path);
        var (position, header, buffer) = (
            Math.Max(start, JournalFormat.FileHeaderLength),
            new byte[JournalFormat.RecordHeaderLength],
            Array.Empty<byte>()
        );
        end = Math.Min(end, file.Length);
        long? bad = null;
        while (position + header.Length <= end)
        {
            file.Position = position;
            var length = Fill(file, header, header.Length) ? JournalFormat.PayloadLength(header, position) : null;
            if (length is { } size && position + header.Length + size <= end)
            {
                buffer = buffer.Length >= size ? buffer : new byte[size];
                if (
                    Fill(file, buffer, size)
                    && JournalFormat.Matches(header, buffer.AsSpan(0, size))
                    && EntryCodec.Read(new(buffer, 0, size)) is { } entry
                )
                {
                    if (bad is { } from)
                    {
                        yield return new Unreadable(from, position - from, AtEnd: false);
                    }

                    yield return entry;
                    (position, bad) = (position + header.Length + size, null);
                    continue;
                }
            }

            bad ??= position;
            position = length is { } known ? position + header.Length + known : NextMarker(file, position + 1, end);
        }

        if ((bad ?? position) < end)
        {
            yield return new Unreadable(bad ?? position, end - (bad ?? position), AtEnd: true);
        }
    }

    private static FileStream Open(string path) =>
        new(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            1 << 18,
            FileOptions.SequentialScan
        );

    // A server that takes back a failed write makes the file shorter under a reader.
    private static bool Fill(FileStream file, byte[] buffer, int length) =>
        file.ReadAtLeast(buffer.AsSpan(0, length), length, throwOnEndOfStream: false) == length;

    private static long NextMarker(FileStream file, long position, long end)
    {
        Span<byte> window = stackalloc byte[4096];
        for (; position < end; position += window.Length - JournalFormat.Marker.Length)
        {
            file.Position = position;
            if (
                window[..file.ReadAtLeast(window, window.Length, throwOnEndOfStream: false)]
                    .IndexOf(JournalFormat.Marker)
                is >= 0
                    and var found
            )
            {
                return position + found;
            }
        }

        return end;
    }
}
