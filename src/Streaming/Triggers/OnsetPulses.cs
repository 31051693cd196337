namespace NoiseSynergy.Streaming.Triggers;

/// <summary>
/// One pulse for each repeat. A lost one only costs its repeat, but a doubled one would count a repeat twice.
/// </summary>
internal sealed class OnsetPulses(long duration, IRepeatSink sink) : IPulseDecoder
{
    private long? last;

    public void Add(long tick)
    {
        if (tick - last <= duration / 50)
        {
            sink.Fault(tick, "A doubled trigger pulse was ignored");
            return;
        }

        sink.Start(tick);
        last = tick;
    }

    public void End() => last = null;
}
