using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Model;

internal enum TimeUnit
{
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
    Samples,
}

/// <summary>
/// Turns a file's times into nanoseconds. It rounds once, so that a spike written on a bin's edge lands exactly on it.
/// </summary>
internal readonly record struct TimeScale(double PerSecond)
{
    /// <summary>Up to here a double holds a time to a small part of a nanosecond.</summary>
    private const double ExactNanoseconds = 1e14;

    /// <summary>Leaves room below the largest tick for an offset and a duration.</summary>
    private const double UsableRange = 0.9;

    public static TimeScale Seconds { get; } = new(1);

    /// <summary>The unit that a word such as "ms" or "seconds" stands for.</summary>
    public static TimeUnit? UnitOf(string word) =>
        word switch
        {
            "s" or "sec" or "secs" or "second" or "seconds" => TimeUnit.Seconds,
            "ms" or "msec" or "millisecond" or "milliseconds" => TimeUnit.Milliseconds,
            "us" or "µs" or "μs" or "usec" or "microsecond" or "microseconds" => TimeUnit.Microseconds,
            "ns" or "nanoseconds" => TimeUnit.Nanoseconds,
            "sample" or "samples" or "tick" or "ticks" => TimeUnit.Samples,
            _ => null,
        };

    /// <summary>Null for samples at an unknown rate.</summary>
    public static TimeScale? Of(TimeUnit unit, double? sampleRate) =>
        unit != TimeUnit.Samples ? new(Math.Pow(1000, (int)unit))
        : sampleRate is { } rate ? new(rate)
        : null;

    public bool IsExact(double time) => Math.Abs(time) * Duration.PerSecond < ExactNanoseconds * PerSecond;

    public long ToTicks(double time) =>
        IsExact(time) ? (long)Math.Floor(time * Duration.PerSecond / PerSecond + 0.5) : Large(time);

    /// <summary>For times that are too large for a double, such as those counted from 1970.</summary>
    public long ToTicks(decimal time) => (long)Math.Floor(time * Duration.PerSecond / (decimal)PerSecond + 0.5m);

    public bool InRange(double time) =>
        Math.Abs(time / PerSecond) < UsableRange * Limits.OnsetTick / Duration.PerSecond;

    // A decimal made from a double keeps only 15 digits, so the whole part and the fraction are converted apart.
    private long Large(double time) =>
        InRange(time)
            ? ToTicks((long)time + (decimal)(time - (long)time))
            : throw Refuse.Invalid(
                $"The time {time} is too large to be real. "
                    + $"Check the file, and give its unit with --time-unit or --onset-unit."
            );
}
