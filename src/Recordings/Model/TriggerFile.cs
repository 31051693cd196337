using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Model;

/// <summary>A change of level on a TTL line, which counts from 1.</summary>
internal readonly record struct TtlEdge(int Line, bool Rising, long Tick);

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
}
