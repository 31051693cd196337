using System.Globalization;
using static System.FormattableString;

namespace NoiseSynergy.Streaming.Model;

/// <summary>A length of time in whole nanoseconds, which <see cref="TimeSpan"/> is too coarse for.</summary>
internal readonly record struct Duration(long Nanoseconds)
{
    public const long PerSecond = 1_000_000_000;

    private static readonly (string Name, long Nanoseconds)[] Units =
    [
        ("ns", 1),
        ("us", 1_000),
        ("µs", 1_000),
        ("ms", 1_000_000),
        ("min", 60 * PerSecond),
        ("s", PerSecond),
        ("h", 3600 * PerSecond),
    ];

    [System.Text.Json.Serialization.JsonIgnore]
    public double Seconds => (double)Nanoseconds / PerSecond;

    public static Duration FromSeconds(double seconds) => new((long)Math.Round(seconds * PerSecond));

    /// <summary>Reads a number and its unit, such as 20ms or 6.66s.</summary>
    public static bool TryParse(string text, out Duration duration)
    {
        text = text.Trim();
        var (name, scale) = Array.Find(Units, unit => text.EndsWith(unit.Name, StringComparison.Ordinal));
        if (
            name is not null
            && decimal.TryParse(text[..^name.Length], NumberStyles.Float, CultureInfo.InvariantCulture, out var count)
            && Math.Abs(count) < long.MaxValue / scale
        )
        {
            duration = new((long)Math.Round(count * scale, MidpointRounding.AwayFromZero));
            return true;
        }

        duration = default;
        return false;
    }

    public TimeSpan ToTimeSpan() => TimeSpan.FromTicks(Nanoseconds / 100);

    public override string ToString() =>
        Math.Abs((decimal)Nanoseconds) < PerSecond && Nanoseconds != 0
            ? Invariant($"{Nanoseconds / 1e6m:0.######}ms")
            : Invariant($"{Nanoseconds / 1e9m:0.#########}s");
}
