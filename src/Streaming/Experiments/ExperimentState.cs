using System.Collections.Immutable;
using System.Reactive.Concurrency;
using System.Reactive.Linq;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>What each stage has produced so far. Immutable.</summary>
internal sealed record ExperimentState(ExperimentRecord Record, Snapshot Snapshot)
{
    /// <summary>The newest estimates, which may be of earlier data or an earlier analysis.</summary>
    public EvaluationResult? Evaluation { get; init; }

    /// <summary>The journal is being binned again, and the snapshot is still the old one.</summary>
    public bool Rebinning { get; init; }

    /// <summary>Why the last write to the journal failed, until one succeeds.</summary>
    public string? WriteFailure { get; init; }

    /// <summary>Why the experiment takes nothing more until it is opened again.</summary>
    public string? Breakdown { get; init; }

    public ExperimentCreated Creation => Record.Creation;

    /// <summary>With the analysis now in force.</summary>
    public ExperimentConfig Config => Record.Config;

    /// <summary>With the numbers that the excluded repeats have now.</summary>
    public Analysis Analysis => Exclusions.Renumbered(Config, Snapshot.Data);

    public bool Finished => Record.Finished;

    public ImmutableList<Note> Notes => Record.Notes;

    public ImmutableList<Unit> Units => Record.Batches.UnitTable.Units;

    public ImmutableList<int> RepeatCounts => Record.Batches.RepeatCounts;

    public EvaluationInput ToEvaluate => new(Config, Snapshot.Data, Finished);

    /// <summary>Nothing is left to compute from the data so far.</summary>
    public bool IsEvaluated => !Rebinning && Evaluation is { Complete: true } && Evaluation.Input == ToEvaluate;

    /// <summary>
    /// Bins a journal file without writing to it or evaluating it. A server may still be appending to it.
    /// </summary>
    public static ExperimentState Of(string path, Readmission read)
    {
        var neverEvaluating = new ExperimentServices { Scheduler = new HistoricalScheduler() };
        using var journal = new ReadOnlyJournal(path, read.Entries);
        return DataFlow
            .Run(Observable.Never<Submission[]>(), read.Record, journal, neverEvaluating)
            .FirstAsync()
            .Wait();
    }

    public Update ToUpdate()
    {
        var (accepted, binned, late) = Snapshot.Spikes;
        accepted += Record.Batches.Clock.Withheld;
        var (rejected, unbinned) = (Record.RejectedSpikes, Snapshot.Unbinned);
        var spikes = new SpikeCounts(
            accepted + rejected + unbinned,
            binned,
            accepted - binned - late,
            late,
            rejected,
            unbinned
        );
        return new()
        {
            Experiment = Creation.Name,
            Estimates = Evaluation?.Cautioned() ?? [],
            Units = Evaluation?.Units ?? [],
            Discriminations = Evaluation?.Discriminations ?? [],
            Tuning = Evaluation?.Tuning,
            Epochs = Evaluation?.Epochs ?? [],
            Comparisons = Evaluation?.Comparisons ?? [],
            Timing = Evaluation?.Timing ?? [],
            Analysis = Analysis,
            Evaluating = !IsEvaluated,
            Spikes = spikes,
            Stimuli = [.. Snapshot.Progress(Config.Stimuli)],
            Warnings = [.. IngestWarnings.Of(this, spikes), .. Evaluation?.Warnings ?? []],
            Notes = Notes,
            Finished = Finished,
            Final = Finished && IsEvaluated,
            LastBatch = Record.LastBatch,
            Evaluated = Evaluation?.Time,
        };
    }
}
