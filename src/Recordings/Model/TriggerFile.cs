using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Model;

/// <summary>A change of level on a TTL line, which counts from 1.</summary>
internal readonly record struct TtlEdge(int Line, bool Rising, long Tick, string Stimulus = "");

/// <summary>What a file says about when stimuli were shown, in nanoseconds.</summary>
internal sealed record TriggerFile
{
    /// <summary>One for each repeat or, with a frame pattern, for each frame.</summary>
    public IReadOnlyList<Onset> Pulses { get; init; } = [];

    /// <summary>In place of pulses, for the user to choose lines from.</summary>
    public IReadOnlyList<TtlEdge>? Edges { get; init; }

    /// <summary>The length of the shortest repeat, if the file gives it.</summary>
    public Duration? Duration { get; init; }

    /// <summary>Times that the file marks as unusable.</summary>
    public IReadOnlyList<(long Start, long End)> Invalid { get; init; } = [];

    /// <summary>Leaves out the times that are not a number, with a warning.</summary>
    public static TriggerFile Of(double[] times, string[]? stimuli, TimeScale scale, string path, ReadingNotes notes)
    {
        Onset[] pulses =
        [
            .. times
                .Index()
                .Where(time => double.IsFinite(time.Item))
                .Select(time => new Onset(scale.ToTicks(time.Item), stimuli?[time.Index] ?? "")),
        ];
        if (pulses.Length < times.Length)
        {
            notes.Warn(
                $"{times.Length - pulses.Length} onsets in '{path}' are not a number (NaN). They were left out."
            );
        }

        return new() { Pulses = pulses };
    }
}
