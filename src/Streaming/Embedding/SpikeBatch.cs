namespace NoiseSynergy.Streaming;

/// <summary>
/// Some spikes and onsets, in ticks of the rig's clock. Any part may be empty. The spikes are copied before the
/// observer returns, so their buffers may be used again.
/// </summary>
public sealed record SpikeBatch
{
    /// <summary>Which unit fired, for each spike: any number from 0 up.</summary>
    public ReadOnlyMemory<int> Units { get; init; }

    /// <summary>When, for each spike, in any order.</summary>
    public ReadOnlyMemory<long> Ticks { get; init; }

    /// <summary>Repeats that start. They may come in advance, or up to 30 s after their spikes.</summary>
    public IReadOnlyList<RepeatOnset> Onsets { get; init; } = [];

    /// <summary>Repeats that must not be used, each named by its onset.</summary>
    public IReadOnlyList<RepeatOnset> Aborted { get; init; } = [];

    /// <summary>A promise that every spike before this tick has been sent. It lets repeats close at once.</summary>
    public long? Watermark { get; init; }

    /// <summary>
    /// Names the run of the clock that these ticks are on. Take a new name whenever the clock starts again: that run is
    /// laid after all earlier ones, and the repeats that were open are aborted. If it is empty, restarts are inferred.
    /// </summary>
    public string ClockRun { get; init; } = "";
}

/// <summary>The start of one repeat.</summary>
/// <param name="Tick">When the stimulus started.</param>
/// <param name="Stimulus">Its name. It may be left empty if there is only one.</param>
public sealed record RepeatOnset(long Tick, string Stimulus = "");
