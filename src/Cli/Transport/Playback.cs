using System.Diagnostics;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Transport;

/// <summary>Sends a recording's batches, at the pace of a rig or faster.</summary>
internal static class Playback
{
    // Of the wall clock, and about as often as a rig sends.
    private const double SecondsPerBatch = 0.02;

    // Keeps an absurd speed within a long.
    private const double MostTicksPerBatch = 1e18;

    /// <summary>Plays at <paramref name="speed"/> times real time, which may be infinite.</summary>
    public static async Task PlayAsync(
        Recording recording,
        double speed,
        Func<Batch, Task> send,
        ProgressReport progress,
        CancellationToken cancellation
    )
    {
        var ticksPerSecond = recording.ClockRate * speed;
        long? slice = double.IsFinite(speed)
            ? (long)Math.Clamp(ticksPerSecond * SecondsPerBatch, 1, MostTicksPerBatch)
            : null;
        var clock = Stopwatch.StartNew();
        double? start = null;
        var onsets = 0;
        foreach (var batch in recording.Batches(slice))
        {
            if (slice is not null && batch.Watermark is { } now)
            {
                var early = (now - (start ??= now)) / ticksPerSecond - clock.Elapsed.TotalSeconds;
                await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, early)), cancellation);
            }

            cancellation.ThrowIfCancellationRequested();
            await send(batch);
            progress(onsets += batch.Onsets.Count, recording.Onsets.Count);
        }
    }
}
