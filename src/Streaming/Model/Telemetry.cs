using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;

namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// The metrics and log messages. Their names are listed in docs/server.md, and monitoring relies on them.
/// </summary>
internal static partial class Telemetry
{
    private static readonly Meter Meter = new("NoiseSynergy");

    private static readonly Counter<long> Batches = Meter.CreateCounter<long>(
        "noisesynergy.batches.accepted",
        "{batch}"
    );
    private static readonly Counter<long> Accepted = Meter.CreateCounter<long>(
        "noisesynergy.spikes.accepted",
        "{spike}"
    );
    private static readonly Counter<long> Rejected = Meter.CreateCounter<long>(
        "noisesynergy.spikes.rejected",
        "{spike}"
    );

    public static Counter<long> JournalBytes { get; } = Meter.CreateCounter<long>("noisesynergy.journal.written", "By");

    public static Histogram<double> FlushSeconds { get; } =
        Meter.CreateHistogram<double>("noisesynergy.journal.flush.duration", "s");

    public static Histogram<double> EvaluationSeconds { get; } =
        Meter.CreateHistogram<double>("noisesynergy.evaluation.duration", "s");

    public static Counter<long> EvaluationFailures { get; } =
        Meter.CreateCounter<long>("noisesynergy.evaluation.failures", "{failure}");

    public static UpDownCounter<int> Subscribers { get; } =
        Meter.CreateUpDownCounter<int>("noisesynergy.subscribers", "{subscriber}");

    public static void Count(JournalEntry entry)
    {
        if (entry is BatchAccepted accepted)
        {
            Batches.Add(1);
            Accepted.Add(accepted.Batch.Ticks.Length);
        }
        else if (entry is BatchRefused refused)
        {
            Rejected.Add(refused.Spikes);
        }
    }

    [LoggerMessage(1, LogLevel.Information, "Created the experiment '{Experiment}' in {Journal}")]
    public static partial void Created(this ILogger log, string experiment, string journal);

    [LoggerMessage(2, LogLevel.Information, "Finished the experiment '{Experiment}'")]
    public static partial void Finished(this ILogger log, string experiment);

    [LoggerMessage(3, LogLevel.Information, "Restored the experiment '{Experiment}' from {Journal}")]
    public static partial void Restored(this ILogger log, string experiment, string journal);

    [LoggerMessage(4, LogLevel.Warning, "Cut an incomplete write of {Bytes} bytes from the end of {Journal}")]
    public static partial void TailWasCut(this ILogger log, long bytes, string journal);

    [LoggerMessage(
        5,
        LogLevel.Error,
        "{Journal} is damaged in {Places} places. The rest was recovered, and the file is kept as it is"
    )]
    public static partial void Damaged(this ILogger log, string journal, int places);

    [LoggerMessage(6, LogLevel.Error, "{Journal} was not opened, and is kept as it is: {Reason}")]
    public static partial void NotOpened(this ILogger log, string journal, string reason);

    [LoggerMessage(
        7,
        LogLevel.Error,
        "The journal of '{Experiment}' cannot be written, so its batches are refused until it can: {Reason}"
    )]
    public static partial void WriteFailed(this ILogger log, string experiment, string reason);

    [LoggerMessage(8, LogLevel.Error, "An evaluation of '{Experiment}' failed: {Reason}")]
    public static partial void EvaluationFailed(this ILogger log, Exception? error, string experiment, string reason);

    [LoggerMessage(
        9,
        LogLevel.Critical,
        "Recording of '{Experiment}' has stopped because of a fault. Restart the server"
    )]
    public static partial void BrokeDown(this ILogger log, Exception error, string experiment);
}
