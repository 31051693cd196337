using System.Collections.Immutable;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>All that ingest has produced so far. Immutable.</summary>
internal sealed record ExperimentState(ExperimentCreated Creation, Roster Roster, Snapshot Snapshot)
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    /// <summary>With the analysis now in force.</summary>
    public ExperimentConfig Config { get; private init; } = Creation.Config;

    public ImmutableList<Unit> Units => Roster.Units;

    public ImmutableList<int> RepeatCounts => Roster.RepeatCounts;

    public bool Finished { get; private init; }

    public long Rejected { get; private init; }

    public ImmutableList<Note> Notes { get; private init; } = [];

    public SenderWarnings SenderWarnings { get; private init; } = new(0, []);

    public DateTimeOffset? LastBatch { get; private init; }

    public int DamagedPlaces { get; private init; }

    public long CutBytes { get; private init; }

    /// <summary>Why the last write to the journal failed, until one succeeds.</summary>
    public string? WriteFailure { get; init; }

    /// <summary>The bin width was changed, and the snapshot is still of the old one.</summary>
    public bool Rebinning => Snapshot.Data.BinWidth != Config.Analysis.BinWidth;

    public EvaluationInput ToEvaluate => new(Config, Snapshot.Data, Finished);

    /// <summary>
    /// The state after an entry, all but the snapshot, which is the pipeline's to make from the batch. An entry that
    /// changes nothing gives this same state, and one that is not allowed is refused.
    /// </summary>
    public (ExperimentState Next, AdmittedBatch? Batch) Apply(JournalEntry entry) =>
        entry switch
        {
            BatchAccepted accepted => Accept(accepted),
            BatchRefused refused => (this with { Rejected = Rejected + refused.Spikes }, null),
            AnalysisChanged changed => (With(changed.Analysis), null),
            NoteAdded added => (With(added.Note), null),
            ExperimentFinished when !Finished => (this with { Finished = true }, null),
            TailCut cut => (this with { CutBytes = CutBytes + cut.Bytes, Roster = Roster.AfterLoss() }, null),
            Unreadable => (this with { DamagedPlaces = DamagedPlaces + 1, Roster = Roster.AfterLoss() }, null),
            _ => (this, null),
        };

    public Update ToUpdate(EvaluationResult? evaluation)
    {
        var binned = Snapshot.Spikes;
        var spikes = new SpikeCounts(
            binned.Accepted + Rejected + Snapshot.Unbinned,
            binned.Binned,
            binned.Accepted - binned.Binned - binned.Late,
            binned.Late,
            Rejected,
            Snapshot.Unbinned
        );
        var aborted = Snapshot
            .Data.Aborted.Where(key => Snapshot.Data.Stimuli[key.Stimulus].Has(key.Onset))
            .ToLookup(key => key.Stimulus);
        StimulusProgress Progress(Stimulus stimulus, int s)
        {
            var (tally, closed) = (Snapshot.Tallies[s], Snapshot.Data.Stimuli[s].Repeats.Count);
            var dropped = tally.TooLate + tally.Unfinished;
            return new(
                stimulus.Name,
                closed - aborted[s].Count(),
                tally.Announced - closed - dropped,
                aborted[s].Count(),
                dropped
            );
        }

        var current = evaluation is { Complete: true } && evaluation.Input == ToEvaluate;
        return new()
        {
            Experiment = Creation.Name,
            Estimates = evaluation?.Estimates ?? [],
            Units = evaluation?.Units ?? [],
            Analysis = Config.Analysis,
            Evaluating = !current,
            Spikes = spikes,
            Stimuli = [.. Config.Stimuli.Select(Progress)],
            Warnings =
            [
                .. IngestWarnings.Of(this, spikes),
                .. SenderWarnings.ToWarnings(),
                .. evaluation?.Warnings ?? [],
            ],
            Notes = Notes,
            Finished = Finished,
            Final = Finished && current,
            LastBatch = LastBatch,
            Evaluated = evaluation?.Time,
        };
    }

    private (ExperimentState Next, AdmittedBatch? Batch) Accept(BatchAccepted entry)
    {
        var (roster, batch) = Roster.Admit(entry.Batch, afterPause: entry.Time - LastBatch >= Pause);
        return batch is null ? (this, null)
            : Finished
                ? throw Refuse.As(
                    Refusal.WrongState,
                    $"experiment is finished and takes no more batches. Create a new one."
                )
            : (
                this with
                {
                    Roster = roster,
                    LastBatch = entry.Time,
                    SenderWarnings = SenderWarnings.Add(entry.Batch.Warnings),
                },
                batch
            );
    }

    private ExperimentState With(Analysis analysis)
    {
        analysis.Validate(Config);
        return this with { Config = Config with { Analysis = analysis } };
    }

    private ExperimentState With(Note note)
    {
        Names.Check(note.Text, "text");
        return Notes.Count < Limits.Notes && note.AfterRepeats.Count == Config.Stimuli.Count
            ? this with
            {
                Notes = Notes.Add(note),
            }
            : throw Refuse.OverLimit($"An experiment holds at most {Limits.Notes} notes.");
    }
}
