using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>Looks at, moves and cuts a batch by its spikes' ticks and its watermark.</summary>
internal static class BatchTimes
{
    public static bool HasTimes(this AdmittedBatch batch) => batch.Ticks.Length > 0 || batch.Watermark is not null;

    public static IEnumerable<long> Times(this AdmittedBatch batch) =>
        batch.Watermark is { } watermark ? batch.Ticks.Append(watermark) : batch.Ticks;

    /// <summary>With no times they are the wrong way round.</summary>
    public static (long First, long Last) Range(this AdmittedBatch batch)
    {
        var (first, last) = batch.TickRange;
        return (Math.Min(first, batch.Watermark ?? first), Math.Max(last, batch.Watermark ?? last));
    }

    public static AdmittedBatch Shifted(this AdmittedBatch batch, long offset)
    {
        long Shift(long tick) => long.CreateSaturating((Int128)tick + offset);
        RepeatKey Moved(RepeatKey key) =>
            new(key.Stimulus, Math.Clamp(Shift(key.Onset), -Limits.OnsetTick, Limits.OnsetTick));
        return offset == 0
            ? batch
            : batch with
            {
                Ticks = [.. batch.Ticks.Select(Shift)],
                Watermark = batch.Watermark is { } watermark ? Shift(watermark) : null,
                Onsets = Array.ConvertAll(batch.Onsets, Moved),
                Aborted = Array.ConvertAll(batch.Aborted, Moved),
            };
    }

    /// <summary>A copy with only the times from one tick to another, both included. It keeps all onsets.</summary>
    public static AdmittedBatch Within(this AdmittedBatch batch, long first, long last)
    {
        bool Keeps(long? tick) => tick >= first && tick <= last;
        return batch with
        {
            Units = [.. batch.Units.Where((_, i) => Keeps(batch.Ticks[i]))],
            Ticks = [.. batch.Ticks.Where(tick => Keeps(tick))],
            Watermark = Keeps(batch.Watermark) ? batch.Watermark : null,
        };
    }

    /// <summary>How far a clock gets by following the ticks in the order given, in steps of limited length.</summary>
    public static long Reach(long from, ReadOnlySpan<long> ticks, long step)
    {
        foreach (var tick in ticks)
        {
            from = tick > from && tick <= from + step && tick <= Limits.OnsetTick ? tick : from;
        }

        return from;
    }
}
