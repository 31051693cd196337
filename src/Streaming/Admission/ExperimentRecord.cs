using System.Collections.Immutable;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>What an experiment's entries add up to, short of binning its spikes. Immutable.</summary>
internal sealed record ExperimentRecord(ExperimentCreated Creation)
{
    // Senders that run side by side send far more often than this.
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    /// <summary>With the analysis now in force. It is another object only after a real change.</summary>
    public ExperimentConfig Config { get; private init; } = Creation.Config;

    public BatchHistory Batches { get; private init; } = new(Creation.Config);

    public bool Finished { get; private init; }

    public long RejectedSpikes { get; private init; }

    public ImmutableList<Note> Notes { get; private init; } = [];

    public SenderWarnings SenderWarnings { get; private init; } = new(0, []);

    public DateTimeOffset? LastBatch { get; private init; }

    public int DamagedPlaces { get; private init; }

    public long CutBytes { get; private init; }

    /// <summary>
    /// The record after an entry, and the batch to bin if it brings one. An entry that changes nothing gives this same
    /// record, and one that is not allowed is refused.
    /// </summary>
    public (ExperimentRecord Next, AdmittedBatch? Batch) Apply(JournalEntry entry) =>
        entry switch
        {
            BatchAccepted accepted => Accept(accepted),
            BatchRefused refused => (this with { RejectedSpikes = RejectedSpikes + refused.Spikes }, null),
            AnalysisChanged changed => (With(changed.Analysis), null),
            NoteAdded added => (With(added.Note), null),
            ExperimentFinished when !Finished => (this with { Finished = true }, Batches.LastBatch()),
            TailCut cut => (AfterLoss(forCertain: false) with { CutBytes = CutBytes + cut.Bytes }, null),
            Unreadable => (AfterLoss(forCertain: true) with { DamagedPlaces = DamagedPlaces + 1 }, null),
            _ => (this, null),
        };

    private ExperimentRecord AfterLoss(bool forCertain) => this with { Batches = Batches.AfterLoss(forCertain) };

    private (ExperimentRecord Next, AdmittedBatch? Batch) Accept(BatchAccepted entry)
    {
        var (batches, admitted) = Batches.Admit(entry.Batch, afterPause: entry.Time - LastBatch >= Pause);
        if (admitted is null)
        {
            return (this, null);
        }

        if (Finished)
        {
            throw Refuse.As(Refusal.WrongState, $"experiment is finished and takes no more batches. Create a new one.");
        }

        var warnings = SenderWarnings.Add(entry.Batch.Warnings);
        return (this with { Batches = batches, LastBatch = entry.Time, SenderWarnings = warnings }, admitted);
    }

    private ExperimentRecord With(Analysis analysis)
    {
        analysis.Validate(Config);
        var config = Config with { Analysis = analysis };
        return config.SameAs(Config) ? this : this with { Config = config };
    }

    private ExperimentRecord With(Note note)
    {
        Names.Check(note.Text, "text");
        if (note.Id.Length > 0 && Notes.Exists(other => other.Id == note.Id))
        {
            return this;
        }

        return Notes.Count < Limits.Notes && note.AfterRepeats.Count == Config.Stimuli.Count
            ? this with
            {
                Notes = Notes.Add(note),
            }
            : throw Refuse.OverLimit($"An experiment holds at most {Limits.Notes} notes.");
    }
}
