using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>
/// A batch's times on the experiment's unbroken clock, and how far they can be believed to have moved it.
/// </summary>
internal readonly record struct BelievedTimes(Column<long> Ticks, long? NewestSpike, long? Watermark);

/// <summary>
/// Guards against a faulty rig clock. A tick far ahead is believed only when others follow it, which can delay the
/// closing of a repeat but never changes what is in it. When the clock starts again, later ticks are laid after the
/// earlier ones. Immutable.
/// </summary>
internal sealed record RigClock
{
    // A corrupt packet seldom has this many different ticks, all far ahead. A real jump soon has.
    private const int Witnesses = 3;
    private const int MostSuspects = 4 * Witnesses;

    // Longer than any network or sorter delays spikes, and shorter than almost any run that is then restarted.
    private const long LongestDelaySeconds = 10;

    // Pauses between stimuli are shorter than this, and need no remark.
    private const long LongestPauseSeconds = 600;

    // Further back than this is a reset; further ahead than this needs witnesses; a larger step yet is reported.
    private readonly long farBack;
    private readonly long farAhead;
    private readonly long remarkable;

    public RigClock(ExperimentConfig config)
    {
        long Ticks(long nanoseconds) => BinGrid.Ticks(config.ClockRate, new(nanoseconds));
        farBack = Ticks(LongestDelaySeconds * Duration.PerSecond + config.AllowedLateness.Nanoseconds);
        farAhead = farBack + Ticks(config.Stimuli.Max(stimulus => stimulus.Duration.Nanoseconds));
        remarkable = farAhead + Ticks(LongestPauseSeconds * Duration.PerSecond);
    }

    /// <summary>What is added to the rig's ticks.</summary>
    public long Offset { get; private init; }

    /// <summary>The latest tick that is believed.</summary>
    public long? Newest { get; private init; }

    /// <summary>The last tick of the last batch, if all of that batch was far back.</summary>
    public long? Behind { get; private init; }

    public int Resets { get; private init; }

    public int Jumps { get; private init; }

    public long Wild { get; private init; }

    /// <summary>Ticks that are waiting for witnesses, in order.</summary>
    private (long Tick, bool IsSpike)[] Suspects { get; init; } = [];

    /// <summary>Takes a batch from a source whose own clock had reached <paramref name="reached"/>.</summary>
    public (RigClock Next, BelievedTimes Times) Follow(Batch batch, long? reached)
    {
        if (batch.Ticks.Length == 0 && batch.Watermark is null)
        {
            return (this, new(batch.Ticks, null, null));
        }

        var latest = batch.Ticks.Range().Last;
        var last = Math.Max(latest, batch.Watermark ?? long.MinValue);
        var behind = (Int128?)reached - last - Offset > farBack;

        // One batch of old ticks is just late. With its own onset or watermark, or with a second after it, it is a new
        // start.
        var vouched = batch.Ticks.Length >= Witnesses && (batch.Watermark is not null || batch.Onsets.Count > 0);
        var restarted = behind && (last > Behind || vouched) ? Restart(batch, last) : null;
        var clock = restarted ?? (behind || Behind is not null ? this with { Behind = behind ? last : null } : this);
        var offset = clock.Offset;
        Column<long> ticks = offset == 0 ? batch.Ticks : [.. batch.Ticks.Select(tick => tick + offset)];
        return clock.Believe(ticks, offset == 0 ? latest : ticks.Range().Last, batch.Watermark + offset);
    }

    private RigClock? Restart(Batch batch, long last)
    {
        var first = batch.Ticks.Concat(batch.Onsets.Select(onset => onset.Tick)).Append(last).Min();
        var offset = (Int128)Newest!.Value + farAhead - first;
        return Int128.Abs(offset) < Limits.OnsetTick / 2
            ? this with
            {
                Offset = (long)offset,
                Newest = Newest + farAhead,
                Behind = null,
                Suspects = [],
                Resets = Resets + 1,
            }
            : null;
    }

    private (RigClock Next, BelievedTimes Times) Believe(Column<long> ticks, long latest, long? watermark)
    {
        long? newestSpike = ticks.Length > 0 ? latest : null;
        var last = Math.Max(latest, watermark ?? long.MinValue);
        bool WithinReach() => last <= Newest + farAhead || last <= Reach(ticks) + farAhead;
        if (Suspects.Length == 0 && last <= Limits.OnsetTick && WithinReach())
        {
            return (last > Newest ? this with { Newest = last } : this, new(ticks, newestSpike, watermark));
        }

        return Weigh(ticks, watermark);
    }

    // How far the clock gets by following the ticks in the order given. It settles a long batch that is roughly in
    // order.
    private long? Reach(Column<long> ticks)
    {
        if (Newest is not { } reached)
        {
            return null;
        }

        foreach (var tick in ticks.Span)
        {
            reached = tick > reached && tick <= reached + farAhead ? tick : reached;
        }

        return reached;
    }

    // Walks up the ticks that are ahead of the clock. Within reach of the last believed one, a tick is believed too.
    private (RigClock Next, BelievedTimes Times) Weigh(Column<long> ticks, long? watermark)
    {
        (long Tick, bool IsSpike)[] own = [.. ticks.Select(tick => (tick, true))];
        own = watermark is { } mark ? [.. own, (mark, false)] : own;
        long[] ahead = [.. own.Concat(Suspects).Select(entry => entry.Tick)];
        Array.Sort(ahead);
        var (newest, jumps) = (Newest, Jumps);
        for (var i = 0; i < ahead.Length && ahead[i] <= Limits.OnsetTick; i++)
        {
            var step = (Int128?)ahead[i] - newest;
            if (step is null || (step > 0 && (step <= farAhead || HasWitnesses(ahead, i))))
            {
                (newest, jumps) = (ahead[i], jumps + (step > remarkable ? 1 : 0));
            }
        }

        // If the clock went on as usual past them, the older suspects were wild. The newer ones get one batch's grace.
        var believed = newest ?? long.MinValue;
        var refuted = newest > Newest ? Suspects.Where(suspect => suspect.Tick > believed).ToArray() : [];
        var waiting = Suspects.Except(refuted).Concat(own).Where(entry => entry.Tick > believed).ToArray();
        var believedSpikes = own.Concat(Suspects).Where(entry => entry.IsSpike && entry.Tick <= believed);
        var spikes = believedSpikes.Max(entry => (long?)entry.Tick);
        var givenUp = refuted.Concat(waiting.SkipLast(MostSuspects));
        var wild = Wild + givenUp.Count(suspect => (Int128)suspect.Tick - believed > remarkable);
        var next = this with
        {
            Newest = newest,
            Jumps = jumps,
            Wild = wild,
            Suspects = [.. waiting.TakeLast(MostSuspects)],
        };
        return (next, new(ticks, spikes, watermark <= believed ? watermark : null));
    }

    // Any later ticks will do, however far off: a sparse recording may have minutes between its spikes.
    private static bool HasWitnesses(long[] sorted, int index)
    {
        var distinct = 1;
        for (var i = index + 1; i < sorted.Length && sorted[i] <= Limits.OnsetTick && distinct < Witnesses; i++)
        {
            distinct += sorted[i] != sorted[i - 1] ? 1 : 0;
        }

        return distinct == Witnesses;
    }
}
