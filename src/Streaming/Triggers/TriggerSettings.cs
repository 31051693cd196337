using System.Globalization;

namespace NoiseSynergy.Streaming.Triggers;

/// <summary>Which edges of a TTL line are pulses.</summary>
[Flags]
internal enum Edges
{
    Rising = 1,
    Falling = 2,
    Both = Rising | Falling,
}

/// <summary>
/// For one pulse per frame: repeat k starts at pulse skip + k × period + offset, counted from 0, and lasts length
/// frames.
/// </summary>
internal sealed record FramePattern(int Skip, int Period, int Offset, int Length)
{
    /// <summary>
    /// Reads text such as "skip=151,period=1600". Only the period is required. Null if it is not a valid pattern.
    /// </summary>
    public static FramePattern? Parse(string text)
    {
        Dictionary<string, int> given = [];
        foreach (var item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            if (
                item.Split('=') is not [("skip" or "period" or "offset" or "length") and var name, var digits]
                || !int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var value)
                || !given.TryAdd(name, value)
            )
            {
                return null;
            }
        }

        var (period, offset) = (given.GetValueOrDefault("period"), given.GetValueOrDefault("offset"));
        var length = given.GetValueOrDefault("length", period - offset);
        return length > 0 && length <= period - offset
            ? new(given.GetValueOrDefault("skip"), period, offset, length)
            : null;
    }
}

/// <summary>How a rig's pulses mark repeats.</summary>
internal sealed record TriggerSettings
{
    /// <summary>
    /// The stimulus that each line stands for. Lines count from 1, as acquisition software shows them.
    /// </summary>
    public IReadOnlyDictionary<int, string> Lines { get; init; } = new Dictionary<int, string>();

    public Edges Edges { get; init; } = Edges.Rising;

    /// <summary>Null if each pulse starts a repeat.</summary>
    public FramePattern? Frames { get; init; }

    /// <summary>The stimulus that an edge is a pulse of, or null.</summary>
    public string? StimulusOf(int line, bool rising) =>
        Edges.HasFlag(rising ? Edges.Rising : Edges.Falling) ? Lines.GetValueOrDefault(line) : null;
}
