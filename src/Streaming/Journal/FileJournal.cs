using System.Diagnostics;
using Microsoft.Win32.SafeHandles;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Journal;

/// <summary>A journal in a file. Each <see cref="Append"/> is one write and one flush to the disk.</summary>
internal sealed class FileJournal : IJournal
{
    private readonly string path;
    private readonly SafeFileHandle file;
    private readonly BinaryWriter pending = new(new MemoryStream());
    private long end;
    private bool hasLeftovers;

    /// <summary>
    /// Opens an existing file to append at <paramref name="end"/>. Anything after that goes with the first append.
    /// </summary>
    public FileJournal(string path, long end)
    {
        (this.path, this.end) = (path, end);
        file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.Read);
        hasLeftovers = RandomAccess.GetLength(file) > end;
    }

    public long End => Volatile.Read(ref end);

    /// <summary>
    /// The file appears whole or not at all. The first entry is written twice, since nothing can be read without it.
    /// </summary>
    public static FileJournal Create(string path, ExperimentCreated created)
    {
        var draft = path + ".new";
        try
        {
            File.WriteAllBytes(draft, JournalFormat.FileHeader());
            using (var journal = new FileJournal(draft, JournalFormat.FileHeaderLength))
            {
                journal.Append([created, created]);
            }

            File.Move(draft, path);
            return new(path, new FileInfo(path).Length);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public void Append(IReadOnlyList<JournalEntry> entries)
    {
        var bytes = (MemoryStream)pending.BaseStream;
        bytes.SetLength(0);
        foreach (var entry in entries)
        {
            var start = (int)bytes.Length;
            pending.Write(new byte[JournalFormat.RecordHeaderLength]);
            EntryCodec.Write(pending, entry);
            JournalFormat.Seal(bytes.GetBuffer().AsSpan(start, (int)bytes.Length - start), end + start);
        }

        var started = Stopwatch.GetTimestamp();
        try
        {
            TakeBackLeftovers();
            hasLeftovers = true;
            RandomAccess.Write(file, bytes.GetBuffer().AsSpan(0, (int)bytes.Length), end);
            RandomAccess.FlushToDisk(file);
            hasLeftovers = false;
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // Records that were refused must not come back to life after a restart. If this fails too, the next append
            // tries again.
            TakeBackLeftovers();
            throw new IOException(error.Message, error);
        }

        Volatile.Write(ref end, end + bytes.Length);
        Telemetry.JournalBytes.Add(bytes.Length);
        Telemetry.FlushSeconds.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
    }

    public IEnumerable<JournalEntry> Read(long start, long end) => JournalReader.Read(path, start, end);

    public void Dispose()
    {
        file.Dispose();
        pending.Dispose();
    }

    private void TakeBackLeftovers()
    {
        if (hasLeftovers)
        {
            RandomAccess.SetLength(file, end);
            hasLeftovers = false;
        }
    }
}
