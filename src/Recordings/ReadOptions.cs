using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings;

/// <summary>What a file does not say about itself. Errors name the command-line option of each.</summary>
internal sealed record ReadOptions
{
    public string? Onsets { get; init; }

    public string? Positions { get; init; }

    public Duration? Duration { get; init; }

    public Duration BinWidth { get; init; } = new Analysis().BinWidth;

    /// <summary>A raster's axes, such as "unit,bin,repeat".</summary>
    public string? Axes { get; init; }
}
