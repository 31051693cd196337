namespace NoiseSynergy.Streaming.Storage;

/// <summary>Keeps an experiment's entries. One thread appends; any may read what was appended before.</summary>
internal interface IJournal : IDisposable
{
    /// <summary>The position after the last entry. The first is at 0.</summary>
    long End { get; }

    /// <summary>Keeps all of the entries, or throws an <see cref="IOException"/> and keeps none.</summary>
    void Append(IReadOnlyList<JournalEntry> entries);

    /// <summary>The entries between two positions that <see cref="End"/> has had.</summary>
    IEnumerable<JournalEntry> Read(long start, long end);
}
