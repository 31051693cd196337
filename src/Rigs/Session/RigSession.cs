using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Streaming.Triggers;

namespace NoiseSynergy.Rigs.Session;

/// <summary>
/// What all bridges share: turns a rig's TTL edges into repeats, and aborts those with a gap in them. Ticks are the
/// rig's own sample numbers, so each acquisition is a run of the clock.
/// </summary>
internal sealed class RigSession(TriggerSettings triggers, IReadOnlyList<Stimulus> stimuli, IRigOutput output)
{
    /// <summary>In hertz. A rate that differs by less is the same rate, rounded another way.</summary>
    private const double RateTolerance = 1e-3;

    private readonly Dictionary<string, IPulseDecoder> decoders = [];
    private readonly List<(string Stimulus, long Onset, long End)> running = [];
    private long settled = long.MinValue;
    private long lostUntil = long.MinValue;

    public IRigOutput Output => output;

    /// <summary>Null until the rig has said.</summary>
    public double? SampleRate { get; private set; }

    /// <summary>The newest sample number of this acquisition.</summary>
    public long? NewestSample { get; private set; }

    public void SetRate(double rate)
    {
        if (SampleRate is null)
        {
            output.Start(rate);
            SampleRate = rate;
        }
        else if (Math.Abs(rate - SampleRate.Value) > RateTolerance)
        {
            throw Refuse.Invalid(
                $"The rig's sample rate is now {rate} Hz and not {SampleRate}. "
                    + $"Start the bridge again, with a new --experiment."
            );
        }
    }

    public bool IsTrigger(int line) => triggers.Lines.ContainsKey(line);

    public void Spike(string unit, long sample) => output.Spike(unit, Tick(sample));

    public void Edge(int line, bool rising, long sample)
    {
        var tick = Tick(sample);
        if (triggers.StimulusOf(line, rising) is { } name)
        {
            if (!decoders.TryGetValue(name, out var decoder))
            {
                var shown = stimuli.First(stimulus => stimulus.Name == name);
                var duration = BinGrid.Ticks(SampleRate!.Value, shown.Duration);
                var sink = new Sink(this, name, duration);
                decoder = decoders[name] = IPulseDecoder.Create(triggers.Frames, duration, sink);
            }

            decoder.Add(tick);
        }
    }

    /// <summary>
    /// The rig's clock has reached this sample, and every spike more than <paramref name="lag"/> seconds older has
    /// come.
    /// </summary>
    public void Clock(long sample, double lag)
    {
        Settle(Tick(sample) - (long)(lag * SampleRate!.Value));
        running.RemoveAll(repeat => repeat.End <= settled);
    }

    /// <summary>Some events are missing here. They may be as new as the sample <paramref name="until"/>.</summary>
    public void Lost(string what, long until = long.MinValue)
    {
        lostUntil = Math.Max(lostUntil, until);
        output.Warn($"{what}{AbortRunning(long.MinValue)}");
    }

    /// <summary>Sample numbers are about to start again.</summary>
    public void Restart()
    {
        if (NewestSample is { } last)
        {
            output.Warn($"Acquisition was restarted after {Seconds(last)}.{Stop()}");
        }

        output.NewRun();
        (NewestSample, settled, lostUntil) = (null, long.MinValue, long.MinValue);
    }

    /// <summary>
    /// No more events will come from this acquisition. Returns a sentence on the repeats that this cuts short, if any.
    /// </summary>
    public string Stop()
    {
        foreach (var decoder in decoders.Values)
        {
            decoder.End();
        }

        decoders.Clear();
        var last = NewestSample ?? long.MinValue;
        var aborted = AbortRunning(last);
        Settle(last);
        return aborted;
    }

    // A watermark that went back would look like a restart of the clock.
    private void Settle(long tick)
    {
        if (tick > settled)
        {
            output.Watermark(settled = tick);
        }
    }

    private string AbortRunning(long unlessEndedBy)
    {
        var cut = running.FindAll(repeat => repeat.End > unlessEndedBy);
        cut.ForEach(repeat => output.Abort(repeat.Stimulus, repeat.Onset));
        running.Clear();
        return cut.Count == 0 ? "" : " The repeat under way was aborted.";
    }

    private long Tick(long sample)
    {
        NewestSample = Math.Max(NewestSample ?? long.MinValue, sample);
        return sample;
    }

    private string Seconds(long tick) => FormattableString.Invariant($"{tick / SampleRate:0.###} s");

    private sealed class Sink(RigSession session, string stimulus, long duration) : IRepeatSink
    {
        public void Start(long onset)
        {
            session.Output.Onset(stimulus, onset);
            if (onset > session.lostUntil)
            {
                session.running.Add((stimulus, onset, onset + duration));
                return;
            }

            Abort(onset);
            Fault(onset, "Spikes may have been lost from the start of a repeat, so it was aborted");
        }

        public void Abort(long onset) => session.Output.Abort(stimulus, onset);

        public void Fault(long tick, string what) => session.Output.Warn($"{what} at {session.Seconds(tick)}.");
    }
}
