using System.Collections.Immutable;

namespace NoiseSynergy.Streaming.Storage;

/// <summary>A journal that lasts as long as the process.</summary>
internal sealed class MemoryJournal : IJournal
{
    private volatile ImmutableList<JournalEntry> kept = [];

    public long End => kept.Count;

    public void Append(IReadOnlyList<JournalEntry> entries) => kept = kept.AddRange(entries);

    public IEnumerable<JournalEntry> Read(long start, long end) => kept.GetRange((int)start, (int)(end - start));

    public void Dispose() => kept = [];
}
