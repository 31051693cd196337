using System.Globalization;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings.Text;

/// <summary>Times written in seconds.</summary>
internal static class Seconds
{
    /// <summary>Rounds once, to nanoseconds, so that a spike written on a bin's edge lands exactly on it.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out long nanoseconds)
    {
        var valid = decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var seconds) && Math.Abs(seconds) < Limits.OnsetTick / Duration.PerSecond;
        nanoseconds = valid ? (long)Math.Floor(seconds * Duration.PerSecond + 0.5m) : 0;
        return valid;
    }
}
