namespace NoiseSynergy.Streaming.Model;

/// <summary>Something that happened to an experiment. Its state is these, applied in order.</summary>
internal abstract record JournalEntry(DateTimeOffset Time);

internal sealed record ExperimentCreated(DateTimeOffset Time, string Name, ExperimentConfig Config)
    : JournalEntry(Time);

internal sealed record BatchAccepted(DateTimeOffset Time, Batch Batch) : JournalEntry(Time);

internal sealed record BatchRefused(DateTimeOffset Time, long Spikes) : JournalEntry(Time);

internal sealed record AnalysisChanged(DateTimeOffset Time, Analysis Analysis) : JournalEntry(Time);

internal sealed record NoteAdded(Note Note) : JournalEntry(Note.Time);

internal sealed record ExperimentFinished(DateTimeOffset Time) : JournalEntry(Time);

/// <summary>An incomplete record was cut from the end when the journal was reopened.</summary>
internal sealed record TailCut(DateTimeOffset Time, long Bytes) : JournalEntry(Time);

/// <summary>Never written: the reader gives one for each stretch that it had to pass over.</summary>
/// <param name="Start">Its position.</param>
/// <param name="Bytes">Its length.</param>
/// <param name="AtEnd">No record follows it, so it is probably just a write that was not completed.</param>
internal sealed record Unreadable(long Start, long Bytes, bool AtEnd) : JournalEntry(default(DateTimeOffset));
