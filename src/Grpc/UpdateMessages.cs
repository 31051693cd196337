using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>To the messages of update.proto.</summary>
internal static class UpdateMessages
{
    // Zeros are written out, so that a script never has to treat a missing field as 0.
    private static readonly JsonFormatter Json = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    /// <summary>Proto3 JSON on one line.</summary>
    public static string ToJson(this IMessage message) => Json.Format(message);

    public static V1.Update ToMessage(this Update update) =>
        new()
        {
            Experiment = update.Experiment,
            Estimates = { update.Estimates.Select(EstimateMessages.ToMessage) },
            Spikes = new()
            {
                Received = (ulong)update.Spikes.Received,
                Binned = (ulong)update.Spikes.Binned,
                Outside = (ulong)update.Spikes.Outside,
                Late = (ulong)update.Spikes.Late,
                Rejected = (ulong)update.Spikes.Rejected,
                Unbinned = (ulong)update.Spikes.Unbinned,
            },
            Stimuli = { update.Stimuli.Select(ToMessage) },
            Warnings = { update.Warnings.Select(EstimateMessages.ToMessage) },
            Evaluating = update.Evaluating,
            Statuses =
            {
                update.Statuses.ToDictionary(each => each.Key, each => EstimateMessages.ToMessage(each.Value)),
            },
            Analysis = update.Analysis.ToMessage(),
            Units = { update.Units.Select(EstimateMessages.ToMessage) },
            Notes = { update.Notes.Select(ToMessage) },
            Discriminations = { update.Discriminations.Select(TrialMessages.ToMessage) },
            Tuning = update.Tuning?.Brief().ToMessage(),
            Epochs = { update.Epochs.Select(EpochMessages.ToMessage) },
            Comparisons = { update.Comparisons.Select(EpochMessages.ToMessage) },
            Timing = { update.Timing.Select(EpochMessages.ToMessage) },
            Finished = update.Finished,
            Final = update.Final,
            LastBatch = update.LastBatch?.ToTimestamp(),
            Evaluated = update.Evaluated?.ToTimestamp(),
        };

    public static V1.Note ToMessage(this Note note) =>
        new()
        {
            Text = note.Text,
            Time = note.Time.ToTimestamp(),
            AfterRepeats = { note.AfterRepeats.Select(count => (uint)count) },
        };

    private static V1.StimulusProgress ToMessage(StimulusProgress progress) =>
        new()
        {
            Name = progress.Name,
            Complete = (uint)progress.Complete,
            Open = (uint)progress.Open,
            Aborted = (uint)progress.Aborted,
            Dropped = (uint)progress.Dropped,
        };
}
