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
    /// <summary>What is wanted of this state. It is the same object while there is nothing new to compute.</summary>
    public Plan? Plan { get; init; }

    /// <summary>The newest results, which may be of earlier data or an earlier analysis.</summary>
    public IReadOnlyDictionary<Key, Entry> Results { get; init; } = ImmutableDictionary<Key, Entry>.Empty;

    /// <summary>The journal is being binned again, and the snapshot is still the old one.</summary>
    public bool Rebinning { get; init; }

    /// <summary>Why the last write to the journal failed, until one succeeds.</summary>
    public string? WriteFailure { get; init; }

    /// <summary>Why the experiment takes nothing more until it is opened again.</summary>
    public string? Breakdown { get; init; }

    public ExperimentCreated Creation => Record.Creation;

    /// <summary>With the analysis now in force.</summary>
    public ExperimentConfig Config => Record.Config;

    /// <summary>With the numbers that the excluded repeats and started epochs have now.</summary>
    public Analysis Analysis => Numbering.Renumbered(Config, Snapshot.Data);

    public bool Finished => Record.Finished;

    public ImmutableList<Note> Notes => Record.Notes;

    public ImmutableList<Unit> Units => Record.Batches.UnitTable.Units;

    public ImmutableList<int> RepeatCounts => Record.Batches.RepeatCounts;

    public EvaluationInput ToEvaluate => new(Config, Snapshot.Data, Finished) { Rebinning = Rebinning };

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

    /// <param name="withSuperseded">For the page, which greys the results of earlier settings.</param>
    public Update ToUpdate(bool withSuperseded = false)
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
        var update = new Update
        {
            Experiment = Creation.Name,
            Analysis = Analysis,
            Spikes = spikes,
            Stimuli = [.. Snapshot.Progress(Config.Stimuli)],
            Warnings = [.. IngestWarnings.Of(this, spikes)],
            Notes = Notes,
            Finished = Finished,
            LastBatch = Record.LastBatch,
        };
        return Projection.AddTo(update, Plan!, Results, withSuperseded);
    }
}
