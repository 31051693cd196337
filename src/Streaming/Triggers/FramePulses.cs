using static System.FormattableString;

namespace NoiseSynergy.Streaming.Triggers;

/// <summary>
/// One pulse for each frame. Repeats are found by counting, so a single lost or doubled pulse would shift all later
/// ones. Each interval is therefore measured against the usual one, and the count is mended.
/// </summary>
internal sealed class FramePulses(FramePattern pattern, IRepeatSink sink) : IPulseDecoder
{
    private const int Remembered = 15;
    private const int MostLostInARow = 4;
    private const double Jitter = 0.25;

    // The first pulses wait until there are enough to know the usual interval.
    private readonly List<long> waiting = [];
    private readonly Queue<long> intervals = new();
    private long frame = -1;
    private long last;
    private long? started;
    private bool complete;

    private long Phase => (frame - pattern.Skip) % pattern.Period;

    public void Add(long tick)
    {
        if (frame >= 0)
        {
            Count(tick);
            return;
        }

        waiting.Add(tick);
        if (waiting.Count > Remembered)
        {
            Begin();
        }
    }

    public void End()
    {
        Begin();
        if (!complete)
        {
            Drop();
        }
    }

    private void Begin()
    {
        foreach (var interval in waiting.Zip(waiting.Skip(1), (a, b) => b - a))
        {
            intervals.Enqueue(interval);
        }

        waiting.Take(1).ToList().ForEach(Step);
        waiting.Skip(1).ToList().ForEach(Count);
        waiting.Clear();
    }

    private void Count(long tick)
    {
        var (interval, from) = (tick - last, last);
        var ratio = interval / Math.Max(1.0, intervals.Order().ElementAt(intervals.Count / 2));
        var frames = Math.Round(ratio);
        if (ratio < 1 - Jitter)
        {
            sink.Fault(tick, "An extra frame pulse was ignored");
            return;
        }

        if (frames == 1)
        {
            intervals.Dequeue();
            intervals.Enqueue(interval);
        }
        else if (frames <= MostLostInARow + 1 && Math.Abs(ratio - frames) <= Jitter)
        {
            sink.Fault(tick, Invariant($"{frames - 1} lost frame pulses were filled in"));
            for (var lost = 1; lost < frames; lost++)
            {
                Step(from + (long)Math.Round(interval * lost / frames));
            }
        }
        else
        {
            Pause(tick);
        }

        Step(tick);
    }

    // A pause between sequences is normal, and shows where one ends. Anywhere else, nothing says how many frames it
    // hides.
    private void Pause(long tick)
    {
        var over = (Phase + 1) % pattern.Period;
        var miscount = over <= pattern.Period / 2 ? over : over - pattern.Period;
        if (frame < pattern.Skip || miscount == 0)
        {
            return;
        }

        if (Math.Abs(miscount) <= MostLostInARow)
        {
            sink.Fault(
                tick,
                Invariant($"A sequence had {pattern.Period + miscount} frame pulses and ")
                    + Invariant($"not {pattern.Period}, so its repeat was dropped")
            );
            Drop();
            frame -= miscount;
            return;
        }

        sink.Fault(
            tick,
            "The frame pulses paused inside a sequence, so its repeat was dropped and later ones may be misaligned"
        );
        if (!complete)
        {
            Drop();
        }
    }

    private void Step(long tick)
    {
        (frame, last) = (frame + 1, tick);
        if (frame >= pattern.Skip && Phase == pattern.Offset)
        {
            sink.Start(tick);
            (started, complete) = (tick, false);
        }

        complete |= frame >= pattern.Skip && Phase == pattern.Offset + pattern.Length - 1;
    }

    private void Drop()
    {
        if (started is { } onset)
        {
            sink.Abort(onset);
            started = null;
        }
    }
}
