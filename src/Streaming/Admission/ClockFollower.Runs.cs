using System.Collections.Immutable;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

// Keeps the runs of the clock apart, whether senders name them or they have to be inferred.
internal sealed partial class ClockFollower
{
    private int RunOf(AdmittedBatch sent, string name)
    {
        var source = Clock.Sources.ByName.GetValueOrDefault(sent.Source);
        long[] onsets = [.. sent.Onsets.Concat(sent.Aborted).Select(key => key.Onset)];
        var tellsTime = sent.HasTimes() || onsets.Length > 0;
        if (name.Length > 0 && tellsTime && !Clock.Named.ContainsKey(name))
        {
            if (Clock.Newest is not null || !Clock.Named.IsEmpty)
            {
                SettleBehind();
                StartRun(FirstOf(sent.Times().Concat(onsets)), Clock.Named);
            }

            Clock = Clock with { Named = Clock.Named.Add(name, Clock.Resets) };
        }

        var run =
            Clock.Named.TryGetValue(name, out var named) ? named
            : source?.Run < Clock.Resets && (!tellsTime || GoesOn(sent, onsets, source)) ? source.Run
            : Clock.Resets;
        if (source is null || source.Run < run)
        {
            Clock = Clock with
            {
                Sources = Clock.Sources.With(sent.Source, new(run, source is null && sent.AfterPause)),
            };
        }

        return run;
    }

    // Whether a source has not noticed yet that its run is over.
    private bool GoesOn(AdmittedBatch sent, long[] onsets, SourceClock source)
    {
        var run = Clock.Runs[source.Run];
        var last = (Int128)(sent.HasTimes() ? sent.Range().Last : onsets.Min()) + run.Offset;
        var before = sent.HasTimes() ? source.Newest - scale.Back : source.LatestOnset;
        return last >= before && last <= (Int128)run.Reached + scale.FarAhead;
    }

    // Where a run starts, named or not. A tick more than a day below the middle one is wild.
    private long FirstOf(IEnumerable<long> ticks)
    {
        long[] ordered = [.. ticks.Order()];
        return Array.Find(ordered, tick => (Int128)ordered[ordered.Length / 2] - tick <= scale.Day);
    }

    /// <summary>Returns the new run's offset. Repeats that are open or announced are aborted.</summary>
    private long StartRun(long firstTick, ImmutableDictionary<string, int> named)
    {
        GiveUp(TakeAhead(_ => true));
        var reached = Clock.Newest ?? Math.Max(Clock.Runs[^1].Start, Clock.LatestOnset ?? 0);
        var planned = Math.Clamp(Clock.LatestOnset ?? reached, reached, reached + scale.Day);
        var start = Math.Min(planned + scale.FarAhead, Limits.OnsetTick);
        var offset = long.CreateSaturating((Int128)start + scale.FarAhead - firstTick);
        holes.Add(new(null, start));
        var doubted = Clock.PastOnsets;
        Clock = Clock with
        {
            Runs = Clock.Runs.SetItem(Clock.Resets, Clock.Runs[^1] with { Reached = reached }).Add(new(offset, start)),
            Named = named,
            Newest = null,
            LatestOnset = null,
            PastOnsets = [],
            Sources = Clock.Sources.Settle(long.MaxValue, holes),
        };
        Pass(empty with { Aborted = [.. doubted] });
        return offset;
    }

    private void PassOnEarlierRun(AdmittedBatch batch, int run)
    {
        // Its sender goes on, so the current run lacks its units.
        if (batch.Ticks.Length > 0 && (Int128)batch.Range().First - Clock.Runs[run].Reached > scale.Back)
        {
            Clock = Clock with { Conflicting = Clock.Conflicting.Add(batch.Source) };
            holes.Add(new(Clock.Runs[^1].Start, Math.Max(Now, Clock.Runs[^1].Start) + scale.Back));
        }

        Pass(InsideRun(Doubted(batch), run) with { Watermark = null });
    }

    private AdmittedBatch Doubted(AdmittedBatch batch) =>
        batch with
        {
            Aborted = [.. batch.Aborted, .. batch.Onsets.Where(key => !known.Contains(key))],
        };

    private AdmittedBatch InsideRun(AdmittedBatch batch, int run)
    {
        var (start, last) = (Clock.Runs[run].Start, run < Clock.Resets ? Clock.Runs[run + 1].Start - 1 : long.MaxValue);
        if (Clock.Resets == 0)
        {
            return batch;
        }

        var range = batch.Range();
        var inside = range.First >= start && range.Last <= last ? batch : batch.Within(start, last);
        Clock = Clock with { SetAside = Clock.SetAside + batch.Ticks.Length - inside.Ticks.Length };
        bool Outside(RepeatKey key) => key.Onset < start || key.Onset > last;
        var strays = batch.Onsets.Where(key => Outside(key) && !known.Contains(key));
        return inside with { Aborted = [.. batch.Aborted.Where(key => !Outside(key)), .. strays] };
    }

    private bool HeldAsBehind(AdmittedBatch batch)
    {
        if (Clock.Newest is null)
        {
            return false;
        }

        var (source, last) = (Clock.Sources[batch.Source], batch.Range().Last);
        last =
            last - (Int128)Now > scale.FarAhead ? batch.Within(long.MinValue, Now + scale.FarAhead).Range().Last : last;
        long? mark = batch.HasTimes() && batch.Range().First <= last ? last : null;
        if (!IsBehind(batch, source, mark))
        {
            return false;
        }

        var suspect = new Suspect(batch.Within(long.MinValue, long.MaxValue), mark, Now);
        Clock = Clock with { Behind = Clock.Behind.Add(suspect) };

        // A false reset would cost the whole schedule, so it needs more than any delay can explain.
        var span = source.Newest is not null && Clock.HasSchedule ? scale.FarBack : scale.Second;
        if (
            mark is not null
            && Clock.Behind.Proof(batch.Source, span, Now, scale) is [var first, ..]
            && !MayBeDelayed(first)
        )
        {
            Restart(first);
        }

        return true;
    }

    // A clock that starts again goes back to about where it began. Delayed batches stay close to where it is.
    private bool MayBeDelayed(Suspect suspect)
    {
        var source = Clock.Sources[suspect.Source];
        var lag = (Int128?)source.Newest - suspect.Mark;
        return lag <= scale.FarBack && lag < (Int128?)suspect.Mark - source.First;
    }

    private bool IsBehind(AdmittedBatch batch, SourceClock source, long? mark)
    {
        if (mark is not long last)
        {
            return !Clock.Behind.All.IsEmpty
                && !batch.HasTimes()
                && batch.Onsets.Concat(batch.Aborted).Any(key => key.Onset + scale.Back < Now);
        }

        var lag = (Int128)(source.Newest ?? Now) - last;
        if (lag <= scale.Lateness)
        {
            return false;
        }

        if (Clock.Behind.All.Exists(suspect => suspect.Source == batch.Source))
        {
            return true;
        }

        // A late second source brings units of its own and no onsets, while the others are still sending.
        return source.Newest is null
            ? lag > scale.Back
                && (
                    source.AfterPause
                    || batch.Onsets.Length > 0
                    || Clock.Sources.Owner(batch.Units, source.Run) is not null
                )
            : lag > (batch.Watermark is not null && source.SendsWatermarks ? scale.Back : scale.FarBack);
    }

    // What came before the first batch of the proof could be of either run.
    private void Restart(Suspect first)
    {
        var suspects = TakeBehind(_ => true);
        var at = Array.FindIndex(suspects, suspect => ReferenceEquals(suspect, first));
        Array.ForEach(suspects[..at], SetAside);

        var start = FirstOf(
            first.Batch.Times().Concat(first.Batch.Onsets.Select(key => key.Onset)).Where(tick => tick <= first.Mark)
        );
        var (old, run) = (Clock.Runs[^1].Offset, Clock.Resets);
        var named = Clock.Named.SetItems(
            Clock.Named.Where(entry => entry.Value == run).Select(entry => KeyValuePair.Create(entry.Key, run + 1))
        );
        var offset = StartRun(long.CreateSaturating((Int128)start - old), named);
        foreach (var source in suspects[at..].Select(suspect => suspect.Source).Distinct())
        {
            Clock = Clock with { Sources = Clock.Sources.With(source, new(run + 1, AfterPause: false)) };
        }

        Array.ForEach(suspects[at..], suspect => Advance(suspect.Batch.Shifted(offset - old)));
    }

    private void SettleBehind()
    {
        var suspects = Clock.Behind.All;
        var timed = suspects.FindAll(suspect => suspect.Mark is not null);
        var bringsRepeats = suspects.Exists(one =>
            one.Batch.Onsets.Any(key => timed.Count > 1 || !known.Contains(key))
        );
        if (bringsRepeats && timed is [var first, ..] && Now - scale.Back < first.Since)
        {
            Restart(first);
        }

        // Late spikes come without a watermark of their own.
        foreach (var suspect in TakeBehind(_ => true))
        {
            (suspect.Batch.Watermark is null ? PassLate : (Action<Suspect>)SetAside)(suspect);
        }
    }

    private Suspect[] TakeBehind(Func<Suspect, bool> which)
    {
        var (left, taken) = Clock.Behind.Take(which);
        Clock = taken.Length == 0 ? Clock : Clock with { Behind = left };
        return taken;
    }

    // The source's clock has gone on as before. Others' onsets waited only for that.
    private void ReleaseLate(string source)
    {
        if (!Clock.Behind.All.IsEmpty)
        {
            var alone = Clock.Behind.All.TrueForAll(suspect => suspect.Source == source || suspect.Mark is null);
            Array.ForEach(TakeBehind(suspect => alone || suspect.Source == source), PassLate);
        }
    }

    private void PassLate(Suspect suspect)
    {
        var late = suspect.Batch.Within(long.MinValue, Now + scale.FarAhead);
        Clock = Clock with { SetAside = Clock.SetAside + suspect.Batch.Ticks.Length - late.Ticks.Length };
        Pass(InsideRun(late, Clock.Resets) with { Watermark = null });
    }

    private void SetAside(Suspect suspect)
    {
        Clock = Clock with { SetAside = Clock.SetAside + suspect.Batch.Ticks.Length };
        Pass(Doubted(suspect.Batch with { Units = [], Ticks = [], Watermark = null, Aborted = [] }));
    }
}
