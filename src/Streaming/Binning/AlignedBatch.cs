using NoiseSynergy.Streaming.Admission;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>The ticks of one repeat: from its corrected onset up to, but not including, its end.</summary>
internal readonly record struct RepeatWindow(RepeatKey Key, long Onset, long End)
{
    public bool Contains(long tick) => tick >= Onset && tick < End;
}

/// <summary>Consecutive spikes of a batch. Those that the window contains belong to its repeat.</summary>
internal readonly record struct SpikeRun(RepeatWindow Window, SpikeColumns Spikes, int Start, int Length);

/// <summary>What became of the spikes of all batches so far.</summary>
internal readonly record struct BinnedSpikes(long Accepted, long Binned, long Late);

/// <summary>A batch laid against the repeats.</summary>
/// <param name="Batch">As it was admitted.</param>
/// <param name="Before">Stream time before it.</param>
/// <param name="After">Stream time after it.</param>
/// <param name="Spikes">The counts after it.</param>
internal sealed record AlignedBatch(AdmittedBatch Batch, StreamTime Before, StreamTime After, BinnedSpikes Spikes)
{
    /// <summary>Its own spikes, and earlier ones that waited for an onset that it brings.</summary>
    public required IReadOnlyList<SpikeRun> Runs { get; init; }

    /// <summary>The repeats that can get no more spikes, by onset.</summary>
    public required RepeatWindow[] Ended { get; init; }

    /// <summary>The repeats that were still open when the stream ended.</summary>
    public required RepeatWindow[] Interrupted { get; init; }

    /// <summary>The ticks of spikes that came after a repeat beyond them had ended.</summary>
    public required long[] Late { get; init; }

    /// <summary>Repeats whose onset came after their spikes were forgotten.</summary>
    public required RepeatKey[] TooLate { get; init; }
}
