using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Streaming.Triggers;

namespace NoiseSynergy.Recordings.Model;

/// <summary>
/// What a file does not say about itself. Each is a command-line option in docs/files.md, and errors name it so.
/// </summary>
internal sealed record ReadOptions
{
    public string? Onsets { get; init; }

    public string? Positions { get; init; }

    public Duration? Duration { get; init; }

    /// <summary>For stimuli that differ from <see cref="Duration"/>.</summary>
    public IReadOnlyDictionary<string, Duration> Durations { get; init; } = new Dictionary<string, Duration>();

    public Duration BinWidth { get; init; } = new Analysis().BinWidth;

    public Window? Window { get; init; }

    public TimeUnit? TimeUnit { get; init; }

    public TimeUnit? OnsetUnit { get; init; }

    public double? SampleRate { get; init; }

    public Duration OnsetOffset { get; init; }

    public Duration? Every { get; init; }

    public TriggerSettings Triggers { get; init; } = new();

    public IReadOnlyList<string>? Labels { get; init; }

    public string? Axes { get; init; }

    public string? Variable { get; init; }

    public string? OnsetVariable { get; init; }

    public string? Table { get; init; }

    public string? OnsetColumn { get; init; }

    public string? StimulusColumn { get; init; }

    public string? StimulusVariable { get; init; }

    public string? Stimuli { get; init; }

    public string? Stream { get; init; }

    public IReadOnlyList<string>? Columns { get; init; }

    public bool? DecimalComma { get; init; }

    public string? Encoding { get; init; }

    /// <summary>
    /// Told now and then how much of a large file has been read, and out of how much. It may throw to cancel.
    /// </summary>
    public Action<double, double> Progress { get; init; } = (_, _) => { };
}
