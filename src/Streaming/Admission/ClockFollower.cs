using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>
/// Puts batches on the experiment's clock, and guards that against wild ticks. What does not fit waits for later
/// batches to explain it, so one batch may pass on none of its spikes, or those of several earlier ones. The other part
/// of this class deals with runs.
/// </summary>
/// <param name="clock">Before the batch.</param>
/// <param name="known">The repeats announced so far.</param>
/// <param name="empty">A batch with no events.</param>
internal sealed partial class ClockFollower(RigClock clock, IReadOnlySet<RepeatKey> known, AdmittedBatch empty)
{
    // A source with this many batches that never fitted has a clock of its own.
    private const int Persistent = 3;

    private readonly ClockScale scale = clock.Scale;
    private readonly List<AdmittedBatch> passed = [];
    private readonly List<Hole> holes = [];

    public RigClock Clock { get; private set; } = clock;

    private long Now => Clock.Newest ?? long.MinValue;

    /// <param name="sent">On the rig's clock.</param>
    /// <param name="runName">Empty if the sender names no runs.</param>
    public IReadOnlyList<AdmittedBatch> Follow(AdmittedBatch sent, string runName)
    {
        var run = RunOf(sent, runName);
        var batch = sent.Shifted(Clock.Runs[run].Offset);
        if (run < Clock.Resets)
        {
            PassOnEarlierRun(batch, run);
        }
        else if (!HeldAsBehind(batch))
        {
            Advance(batch);
        }

        DropWhatTheClockLeft();
        return Passed();
    }

    /// <summary>Decides about everything that still waits, since nothing more will come.</summary>
    public IReadOnlyList<AdmittedBatch> Finish()
    {
        SettleBehind();
        SettleAhead();
        Clock = Clock with { Sources = Clock.Sources.Settle(long.MaxValue, holes) };
        return Passed();
    }

    private List<AdmittedBatch> Passed()
    {
        if (passed.Count == 0 || holes.Count > 0)
        {
            Pass(empty);
        }

        return passed;
    }

    private void Advance(AdmittedBatch batch)
    {
        var (first, last) = batch.Range();
        var reach = batch.HasTimes() ? Reach(batch, first, last) : last;
        var near = last <= reach ? batch : batch.Within(long.MinValue, reach);
        if (near.HasTimes() && reach > (Clock.Sources[batch.Source].Newest ?? long.MinValue))
        {
            GiveUp(TakeAhead(suspect => suspect.Source == batch.Source));
            ReleaseLate(batch.Source);
        }

        var unplanned = !Clock.HasSchedule;
        Believe(near);
        if (last <= reach)
        {
            return;
        }

        HoldAhead(batch, reach, Now);
        var proof = Clock.Ahead.Proof(batch.Source, scale.Second, Now, scale);

        // A corrupt packet brings no onset that fits its ticks, nor a watermark and spikes that fit an earlier one.
        var isWhole = batch.Watermark > reach && batch.Ticks.Any(tick => tick > reach);
        IEnumerable<RepeatKey> onsets =
        [
            .. unplanned ? batch.Onsets : [],
            .. isWhole ? known : Enumerable.Empty<RepeatKey>(),
        ];
        var vouched = NearOnset(batch.Times().Where(tick => tick > reach), onsets);
        if ((vouched ?? proof?[^2].Mark) is { } target)
        {
            Jump(target);
        }
    }

    // The latest of its times that the clock gets to without a jump, or the clock itself.
    private long Reach(AdmittedBatch batch, long first, long last)
    {
        var from = Math.Min(Clock.Newest ?? Math.Max(first, Clock.Runs[^1].Start), Limits.OnsetTick);
        from = Clock.Newest is null && first > Limits.OnsetTick ? long.MinValue : from;
        bool Gets(long reached) => last <= reached + scale.FarAhead && last <= Limits.OnsetTick;
        if (Gets(from) || Gets(BatchTimes.Reach(from, batch.Ticks.Span, scale.FarAhead)))
        {
            return last;
        }

        return BatchTimes.Reach(from, [.. batch.Times().Order()], scale.FarAhead);
    }

    private long? NearOnset(IEnumerable<long> ticks, IEnumerable<RepeatKey> repeats)
    {
        long[] onsets = [.. repeats.Select(key => key.Onset).Order()];
        bool Follows(long tick)
        {
            var at = Array.BinarySearch(onsets, tick);
            return at >= 0 || (~at > 0 && (Int128)tick - onsets[~at - 1] <= scale.FarAhead);
        }

        return ticks.Where(Follows).Max(tick => (long?)tick);
    }

    private void HoldAhead(AdmittedBatch batch, long reach, long since)
    {
        var ahead = batch.Within(reach + 1, long.MaxValue) with { Onsets = [], Aborted = [] };
        if (ahead.HasTimes())
        {
            Clock = Clock with { Ahead = Clock.Ahead.Add(new(ahead, ahead.Range().First, since)) };
        }
    }

    private Suspect[] TakeAhead(Func<Suspect, bool> which)
    {
        var (left, taken) = Clock.Ahead.Take(which);
        Clock = taken.Length == 0 ? Clock : Clock with { Ahead = left };
        return taken;
    }

    private void Jump(long target)
    {
        var suspects = TakeAhead(_ => true);
        if (target > Limits.OnsetTick)
        {
            GiveUp(suspects);
            return;
        }

        long[] times = [.. suspects.SelectMany(suspect => suspect.Batch.Times()).Order()];
        var reach = BatchTimes.Reach(target, times, scale.FarAhead);
        var steps = times.TakeWhile(tick => tick <= reach).Zip(times.Prepend(Now), (to, from) => (Int128)to - from);
        Clock = Clock with { Jumps = Clock.Jumps + steps.Count(step => step > scale.Remarkable) };
        foreach (var suspect in suspects)
        {
            Believe(suspect.Batch.Within(long.MinValue, reach));
        }

        Array.ForEach(suspects, suspect => HoldAhead(suspect.Batch, reach, Now));
    }

    private void SettleAhead()
    {
        long[] times = [.. Clock.Ahead.All.SelectMany(suspect => suspect.Batch.Times()).Distinct().Order()];
        if (NearOnset(times, known) is { } inRepeat)
        {
            Jump(inRepeat);
        }
        else if (times is [var first, .., _, var last] && (Int128)last - first >= scale.Second)
        {
            // Enough to end the open repeat in silence, and not to trust whole repeats without a spike.
            holes.Add(new(Now + scale.FarAhead, long.MaxValue));
            Jump(first);
        }

        GiveUp(TakeAhead(_ => true));
    }

    private void GiveUp(Suspect[] suspects)
    {
        foreach (var suspect in suspects)
        {
            var (spikes, all) = (suspect.Batch.Ticks.Length, suspect.Batch.Times().Count());
            Clock = Clock with { SetAside = Clock.SetAside + spikes, Wild = Clock.Wild + all };
        }
    }

    // Other sources have carried the clock on, so these were neither a jump nor a new run.
    private void DropWhatTheClockLeft()
    {
        bool Left(Suspect suspect) => suspect.Since > long.MinValue && Now - scale.FarBack > suspect.Since;
        var (ahead, behind) = (Clock.Ahead, Clock.Behind);
        if (ahead.All is [var oldestAhead, ..] && (Left(oldestAhead) || ahead.IsFull))
        {
            var taken = TakeAhead(suspect => suspect.Source == oldestAhead.Source);
            _ = NoteAnyConflict(taken);
            GiveUp(taken);
        }

        if (behind.All is [var oldest, ..] && (Left(oldest) || behind.IsFull))
        {
            var taken = TakeBehind(suspect => suspect.Source == oldest.Source);
            Array.ForEach(taken, NoteAnyConflict(taken) ? SetAside : PassLate);
        }
    }

    private bool NoteAnyConflict(Suspect[] ofOneSource)
    {
        if (ofOneSource.Count(suspect => suspect.Mark is not null) < Persistent)
        {
            return false;
        }

        var name = ofOneSource[0].Source;
        Clock = Clock with { Conflicting = Clock.Conflicting.Add(name) };
        if (Clock.Sources[name] is { Fired.Length: > 0, Newest: long stopped })
        {
            holes.Add(new(stopped, Now + scale.FarBack));
        }

        return true;
    }

    private void Believe(AdmittedBatch batch)
    {
        batch = InsideRun(batch, Clock.Resets);
        if (!batch.HasTimes())
        {
            Pass(batch);
            return;
        }

        // A sender that announces an onset just before its first spike was listening by then.
        var (first, last) = batch.Range();
        first = batch.Onsets.Select(key => key.Onset).Where(tick => tick + scale.Second > first).Append(first).Min();
        if (Clock.Newest is null && Clock.Resets > 0)
        {
            holes.Add(new(Clock.Runs[^1].Start, first));
        }
        else if (batch.AfterPause && (Int128?)first - Clock.Newest > scale.Lateness)
        {
            holes.Add(new(Now, first, Certain: false));
        }

        var (before, newest) = (Now, Math.Max(Now, last));
        var overdue = long.CreateSaturating((Int128)newest - scale.Lateness);
        Clock = Clock with
        {
            Newest = newest,
            Sources = Clock.Sources.Cover(batch, first, last, holes).Settle(overdue, holes),
            PastOnsets = newest > Now ? [] : Clock.PastOnsets,
        };
        Pass(batch with { NewestSpike = batch.Ticks.Length > 0 ? batch.TickRange.Last : null }, before);
    }

    // An onset is not in the past just because its own batch carried the clock beyond it.
    private void Pass(AdmittedBatch batch, long? before = null)
    {
        if (batch.Onsets.Length > 0)
        {
            var (latest, source) = (batch.Onsets.Max(key => key.Onset), Clock.Sources[batch.Source]);
            var past = batch.Onsets.Where(key => key.Onset + scale.Back < (before ?? Now) && !known.Contains(key));
            Clock = Clock with
            {
                LatestOnset = Math.Max(Clock.LatestOnset ?? latest, latest),
                PastOnsets = Clock.PastOnsets.AddRange(past),
                Sources = Clock.Sources.With(batch.Source, source with { LatestOnset = latest }),
            };
        }

        passed.Add(holes.Count == 0 ? batch : batch with { Holes = [.. holes] });
        holes.Clear();
    }
}
