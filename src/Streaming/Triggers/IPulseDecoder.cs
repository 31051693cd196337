namespace NoiseSynergy.Streaming.Triggers;

/// <summary>Receives the repeats of one stimulus that a decoder finds.</summary>
internal interface IRepeatSink
{
    void Start(long onset);

    /// <summary>A repeat that was started must not be used.</summary>
    void Abort(long onset);

    /// <summary>Reports a fault in the pulses at about this tick, as a sentence without its full stop.</summary>
    void Fault(long tick, string what);
}

/// <summary>
/// Turns one stimulus's pulses, given in time order, into repeats. The same code serves files and live rigs.
/// </summary>
internal interface IPulseDecoder
{
    void Add(long tick);

    /// <summary>No more pulses will come.</summary>
    void End();

    /// <summary>The duration, in ticks, matters only without a frame pattern.</summary>
    static IPulseDecoder Create(FramePattern? frames, long duration, IRepeatSink sink) =>
        frames is null ? new OnsetPulses(duration, sink) : new FramePulses(frames, sink);
}
