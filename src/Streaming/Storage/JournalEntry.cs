using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Streaming.Storage;

/// <summary>Something that happened to an experiment. Its state is these, applied in order.</summary>
internal abstract record JournalEntry(DateTimeOffset Time);

internal sealed record BatchAccepted(DateTimeOffset Time, Batch Batch) : JournalEntry(Time);

internal sealed record BatchRefused(DateTimeOffset Time, long Spikes) : JournalEntry(Time);

internal sealed record AnalysisChanged(DateTimeOffset Time, Analysis Analysis) : JournalEntry(Time);

internal sealed record NoteAdded(Note Note) : JournalEntry(Note.Time);

internal sealed record ExperimentFinished(DateTimeOffset Time) : JournalEntry(Time);
