using System.Collections.Immutable;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Streaming;

/// <summary>All that ingest has produced so far. Immutable.</summary>
internal sealed record ExperimentState(ExperimentConfig Config, Roster Roster, Snapshot Snapshot)
{
    public long Rejected { get; init; }

    public ImmutableList<Note> Notes { get; init; } = [];

    public SenderWarnings SenderWarnings { get; init; } = new(0, []);

    public DateTimeOffset? LastBatch { get; init; }

    /// <summary>The bin width was changed, and the snapshot is still of the old one.</summary>
    public bool Rebinning => Snapshot.Data.BinWidth != Config.Analysis.BinWidth;

    public EvaluationInput ToEvaluate => new(Config, Snapshot.Data, Snapshot.Finished);

    public Update ToUpdate(string name, EvaluationResult? evaluation)
    {
        var binned = Snapshot.Spikes;
        var spikes = new SpikeCounts(binned.Accepted + Rejected, binned.Binned, binned.Accepted - binned.Binned - binned.Late, binned.Late, Rejected);
        var aborted = Snapshot.Data.Aborted.Where(key => Snapshot.Data.Stimuli[key.Stimulus].Has(key.Onset)).ToLookup(key => key.Stimulus);
        StimulusProgress Progress(Stimulus stimulus, int s)
        {
            var (tally, closed) = (Snapshot.Tallies[s], Snapshot.Data.Stimuli[s].Repeats.Count);
            var dropped = tally.TooLate + tally.Unfinished;
            return new(stimulus.Name, closed - aborted[s].Count(), tally.Announced - closed - dropped, aborted[s].Count(), dropped);
        }

        var current = evaluation is { Complete: true } && evaluation.Input == ToEvaluate;
        return new()
        {
            Experiment = name,
            Estimates = evaluation?.Estimates ?? [],
            Units = evaluation?.Units ?? [],
            Analysis = Config.Analysis,
            Evaluating = !current,
            Spikes = spikes,
            Stimuli = [.. Config.Stimuli.Select(Progress)],
            Warnings = [.. SenderWarnings.ToWarnings(), .. IngestWarnings.Of(this, spikes), .. evaluation?.Warnings ?? []],
            Notes = Notes,
            Finished = Snapshot.Finished,
            Final = Snapshot.Finished && current,
            LastBatch = LastBatch,
            Evaluated = evaluation?.Time,
        };
    }
}
