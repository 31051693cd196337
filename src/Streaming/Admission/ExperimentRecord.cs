using System.Collections.Immutable;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>What an experiment's entries add up to, short of binning its spikes. Immutable.</summary>
internal sealed record ExperimentRecord(ExperimentCreated Creation)
{
    // Senders that run side by side send far more often than this.
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    /// <summary>
    /// With the analysis now in force, and the stimuli so far. It is another object only after a real change.
    /// </summary>
    public ExperimentConfig Config { get; private init; } = Creation.Config.With(Creation.Config.Analysis);

    public BatchHistory Batches { get; private init; } = new(Creation.Config);

    public bool Finished { get; private init; }

    public long RejectedSpikes { get; private init; }

    public ImmutableList<Note> Notes { get; private init; } = [];

    public SenderWarnings SenderWarnings { get; private init; } = new(0, []);

    public DateTimeOffset? LastBatch { get; private init; }

    public int DamagedPlaces { get; private init; }

    public long CutBytes { get; private init; }

    /// <summary>
    /// The record after an entry, and the batches to bin. An entry that changes nothing gives this same
    /// record, and one that is not allowed is refused.
    /// </summary>
    public (ExperimentRecord Next, AdmittedBatch[] Batches) Apply(JournalEntry entry) =>
        entry switch
        {
            BatchAccepted accepted => Accept(accepted),
            BatchRefused refused => (this with { RejectedSpikes = RejectedSpikes + refused.Spikes }, []),
            AnalysisChanged changed => (With(changed.Analysis), []),
            NoteAdded added => (With(added.Note), []),
            ExperimentFinished when !Finished => Finish(),
            TailCut cut => (AfterLoss(forCertain: false) with { CutBytes = CutBytes + cut.Bytes }, []),
            Unreadable => (AfterLoss(forCertain: true) with { DamagedPlaces = DamagedPlaces + 1 }, []),
            _ => (this, []),
        };

    /// <summary>An analysis with an epoch from this tick on, which is null before the clock's first.</summary>
    public Analysis WithEpoch(Analysis analysis, string name, long? tick) =>
        Epoch.Begin(Config, analysis, name, Batches.Repeats.Count(repeat => repeat.Onset < tick), tick);

    private (ExperimentRecord Next, AdmittedBatch[] Batches) Finish()
    {
        var (batches, admitted) = Batches.Finish();
        return (this with { Batches = batches, Finished = true }, admitted);
    }

    private ExperimentRecord AfterLoss(bool forCertain) => this with { Batches = Batches.AfterLoss(forCertain) };

    private (ExperimentRecord Next, AdmittedBatch[] Batches) Accept(BatchAccepted entry)
    {
        var (batches, admitted) = Batches.Admit(entry.Batch, afterPause: entry.Time - LastBatch >= Pause);
        if (admitted.Length == 0)
        {
            return (this, []);
        }

        if (Finished)
        {
            throw Refuse.As(Refusal.WrongState, $"experiment is finished and takes no more batches. Create a new one.");
        }

        var warnings = SenderWarnings.Add(entry.Batch.Warnings);
        var config = ReferenceEquals(batches.SetUp, Batches.SetUp) ? Config : batches.SetUp.With(Config.Analysis);
        return (
            this with
            {
                Config = config,
                Batches = batches,
                LastBatch = entry.Time,
                SenderWarnings = warnings,
            },
            admitted
        );
    }

    private ExperimentRecord With(Analysis analysis)
    {
        analysis.Validate(Batches.SetUp, Config.Analysis);
        var config = Batches.SetUp.With(analysis);
        return config.SameAs(Config) ? this : this with { Config = config };
    }

    private ExperimentRecord With(Note note)
    {
        Names.Check(note.Text, "text");
        if (note.Id.Length > 0 && Notes.Exists(other => other.Id == note.Id))
        {
            return this;
        }

        return Notes.Count < Limits.Notes && note.AfterRepeats.Count <= Config.Stimuli.Count
            ? this with
            {
                Notes = Notes.Add(note with { Tick = Batches.Clock.Newest }),
            }
            : throw Refuse.OverLimit($"An experiment holds at most {Limits.Notes} notes.");
    }
}
