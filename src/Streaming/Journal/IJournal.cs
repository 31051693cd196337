using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Journal;

/// <summary>Keeps an experiment's entries. One thread appends; any may read what was appended before.</summary>
internal interface IJournal : IDisposable
{
    /// <summary>The position after the last entry.</summary>
    long End { get; }

    /// <summary>Makes all of the entries durable, or throws an <see cref="IOException"/> and keeps none.</summary>
    void Append(IReadOnlyList<JournalEntry> entries);

    /// <summary>The entries between two positions, each 0 or one that <see cref="End"/> has had.</summary>
    IEnumerable<JournalEntry> Read(long start, long end);
}

/// <summary>For analysing a file, which is its own record and whose bin width never changes.</summary>
internal sealed class NoJournal : IJournal
{
    public long End => 0;

    public void Append(IReadOnlyList<JournalEntry> entries) { }

    public IEnumerable<JournalEntry> Read(long start, long end) => [];

    public void Dispose() { }
}

/// <summary>The first entries of a file that is someone else's to write. Its positions count entries.</summary>
internal sealed class ReadOnlyJournal(string path, int entries) : IJournal
{
    public long End => entries;

    public void Append(IReadOnlyList<JournalEntry> entries) => throw new IOException("The journal is read-only.");

    public IEnumerable<JournalEntry> Read(long start, long end) => JournalReader.Read(path).Take((int)start..(int)end);

    public void Dispose() { }
}
