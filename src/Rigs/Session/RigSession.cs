using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Streaming.Triggers;

namespace NoiseSynergy.Rigs.Session;

/// <summary>
/// What all bridges share: turns a rig's sample numbers and TTL edges into one unbroken stream of events. Sample
/// numbers start again with each acquisition, so later ones are laid after earlier ones. A repeat with a gap in it is
/// aborted.
/// </summary>
internal sealed class RigSession(TriggerSettings triggers, IReadOnlyList<Stimulus> stimuli, IRigOutput output)
{
    /// <summary>In hertz. A rate that differs by less is the same rate, rounded another way.</summary>
    private const double RateTolerance = 1e-3;

    /// <summary>Left empty between two acquisitions, so that their events cannot mix.</summary>
    private const int SecondsBetweenAcquisitions = 2;

    private readonly Dictionary<string, IPulseDecoder> decoders = [];
    private readonly List<(string Stimulus, long Onset, long End)> running = [];
    private long offset;
    private long? newest;

    public IRigOutput Output => output;

    /// <summary>Null until the rig has said.</summary>
    public double? SampleRate { get; private set; }

    /// <summary>The newest sample number of this acquisition.</summary>
    public long? NewestSample => newest - offset;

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
        var settled = Tick(sample) - (long)(lag * SampleRate!.Value);
        output.Watermark(settled);
        running.RemoveAll(repeat => repeat.End <= settled);
    }

    /// <summary>Some events are missing here.</summary>
    public void Lost(string what) => output.Warn($"{what}{AbortRunning(long.MinValue)}");

    /// <summary>Sample numbers are about to start again.</summary>
    public void Restart()
    {
        if (newest is { } last)
        {
            output.Warn($"Acquisition was restarted, and its time now follows on from {Seconds(last)}.{Stop()}");

            // Whole seconds keep the experiment's times easy to match with the rig's.
            var start = Math.Ceiling(last / SampleRate!.Value) + SecondsBetweenAcquisitions;
            offset = (long)Math.Round(start * SampleRate.Value);
            newest = null;
        }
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
        var aborted = AbortRunning(newest ?? long.MinValue);
        if (newest is { } last)
        {
            output.Watermark(last);
        }

        return aborted;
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
        newest = Math.Max(newest ?? long.MinValue, sample + offset);
        return sample + offset;
    }

    private string Seconds(long tick) => FormattableString.Invariant($"{tick / SampleRate:0.###} s");

    private sealed class Sink(RigSession session, string stimulus, long duration) : IRepeatSink
    {
        public void Start(long onset)
        {
            session.running.Add((stimulus, onset, onset + duration));
            session.Output.Onset(stimulus, onset);
        }

        public void Abort(long onset) => session.Output.Abort(stimulus, onset);

        public void Fault(long tick, string what) => session.Output.Warn($"{what} at {session.Seconds(tick)}.");
    }
}
