using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Recordings.Readers;
using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Streaming.Triggers;
using static System.FormattableString;

namespace NoiseSynergy.Recordings.Building;

/// <summary>Works out when each repeat starts and how long it lasts.</summary>
internal static class RepeatTimes
{
    /// <summary>Enough for every line of a usual digital input port.</summary>
    private const int LinesListed = 16;

    /// <summary>A duration may exceed a trial by this factor, as when it is rounded up.</summary>
    private const double ShorterBy = 1.02;

    /// <summary>The onsets are in time order, and there is at least one.</summary>
    public static (IReadOnlyList<Onset> Onsets, IReadOnlyList<Stimulus> Stimuli) Find(
        SpikeFile file,
        ReadOptions options
    )
    {
        var triggers = Triggers(file, options);
        file.Notes.RefuseIfOptionsMissing();
        List<Onset> onsets = [];
        List<Stimulus> stimuli = [];
        var byStimulus = Pulses(triggers, options, file.Notes)
            .GroupBy(pulse => pulse.Stimulus.Length > 0 ? pulse.Stimulus : Stimulus.DefaultName)
            .OrderBy(group => group.Key, Names.Order);
        foreach (var pulses in byStimulus)
        {
            long[] ticks = [.. pulses.Select(pulse => pulse.Tick + options.OnsetOffset.Nanoseconds).Order()];
            var duration = DurationOf(pulses.Key, ticks, triggers, file, options);
            var starts = Decode(ticks, duration, options, file.Notes);
            RemoveInvalid(starts, duration, triggers, file.Notes);
            onsets.AddRange(starts.Select(tick => new Onset(tick, pulses.Key)));
            stimuli.Add(new(pulses.Key, duration));
        }

        Check(onsets, stimuli, options);
        return ([.. onsets.OrderBy(onset => onset.Tick)], stimuli);
    }

    /// <summary>The onsets that one stimulus's pulses mark.</summary>
    private static List<long> Decode(long[] pulses, Duration duration, ReadOptions options, ReadingNotes notes)
    {
        var found = new Collector();
        var decoder = IPulseDecoder.Create(options.Triggers.Frames, duration.Nanoseconds, found);
        Array.ForEach(pulses, decoder.Add);
        decoder.End();
        foreach (var fault in found.Faults.GroupBy(fault => fault.What, fault => fault.Tick))
        {
            var more = fault.Count() > 1 ? Invariant($", and {fault.Count() - 1} more times") : "";
            notes.Warn($"{fault.Key} at {fault.First() / 1e9:0.###} s{more}.");
        }

        return found.Onsets;
    }

    private static void RemoveInvalid(List<long> onsets, Duration duration, TriggerFile triggers, ReadingNotes notes)
    {
        bool IsInvalid(long onset) =>
            triggers.Invalid.Any(span => span.Start < onset + duration.Nanoseconds && span.End > onset);
        var removed = onsets.RemoveAll(IsInvalid);
        if (removed > 0)
        {
            notes.Warn($"{removed} repeats overlap times that the file marks as invalid. They were left out.");
        }
    }

    private static void Check(List<Onset> onsets, List<Stimulus> stimuli, ReadOptions options)
    {
        string[] names = [.. stimuli.Select(stimulus => stimulus.Name)];
        string[] unknown = [.. options.Durations.Keys.Except(names)];
        if (unknown.Length > 0 && names.Length > 0)
        {
            throw Refuse.Invalid($"--duration names {Names.List(unknown)}, but the stimuli are {Names.List(names)}.");
        }

        if (onsets.Count == 0)
        {
            throw Refuse.Invalid($"The triggers hold no complete repeat. Check --onsets, --ttl-line and --frames.");
        }

        var mostRepeats = onsets.CountBy(onset => onset.Stimulus).Max(count => count.Value);
        if (onsets.Count > Limits.OnsetsPerBatch || mostRepeats > Limits.RepeatsPerStimulus)
        {
            throw Refuse.OverLimit(
                $"There are {onsets.Count} onsets, and the limit is {Limits.RepeatsPerStimulus} for each "
                    + $"stimulus. If they are frames and not repeats, give --frames period=N."
            );
        }
    }

    private static TriggerFile Triggers(SpikeFile file, ReadOptions options)
    {
        if (
            file.IsCutIntoTrials
            && (options.Onsets is not null || options.Every is not null || options.OnsetOffset != default)
        )
        {
            throw Refuse.Invalid(
                $"'{file.Path}' is already cut into repeats, so --onsets, --every "
                    + $"and --onset-offset do not apply. Leave them out."
            );
        }

        if (options.Every is { Nanoseconds: var period })
        {
            var count = period > 0 ? (file.End ?? file.Spikes.Last + 1) / (double)period : 0;
            if (options.Onsets is not null || count is not (> 0 and <= Limits.RepeatsPerStimulus))
            {
                throw Refuse.Invalid(
                    $"--every goes without --onsets, and must cut the recording "
                        + $"into 1 to {Limits.RepeatsPerStimulus} repeats."
                );
            }

            if (file.Triggers is not null)
            {
                file.Notes.Note($"The triggers of '{file.Path}' are not used, since --every is given.");
            }

            var repeats = Enumerable.Range(0, (int)Math.Ceiling(count));
            return new()
            {
                Pulses = [.. repeats.Select(repeat => new Onset(repeat * period))],
                Duration = options.Every,
            };
        }

        return options.Onsets is { } path
            ? RecordingFile.ReadTriggers(path, options, file.Notes)
            : file.Triggers
                ?? throw Refuse.Invalid(
                    $"'{file.Path}' does not say when the repeats start. "
                        + $"Give --onsets FILE, with one time on each line, or --every DURATION."
                );
    }

    private static IEnumerable<Onset> Pulses(TriggerFile triggers, ReadOptions options, ReadingNotes notes)
    {
        if (triggers.Edges is not { } edges)
        {
            const long Placeholder = -Duration.PerSecond;
            var placeholders = triggers.Pulses.All(pulse => pulse.Tick is >= 0 or Placeholder)
                ? triggers.Pulses.Count(pulse => pulse.Tick == Placeholder)
                : 0;
            if (placeholders > 0)
            {
                notes.Warn($"{placeholders} onsets are −1. They were taken for placeholders and left out.");
            }

            if (options.Triggers is not { Lines.Count: 0, Edges: Edges.Rising })
            {
                notes.Note(
                    $"--ttl-line and --ttl-edge are not used, since the triggers are plain times and not TTL edges."
                );
            }

            SpikeChecks.WarnIfWrapped(
                "onsets",
                triggers.Pulses.Zip(triggers.Pulses.Skip(1), (a, b) => (double)a.Tick - b.Tick).DefaultIfEmpty().Max(),
                notes
            );
            return triggers.Pulses.Where(pulse => placeholders == 0 || pulse.Tick != Placeholder);
        }

        int[] active = [.. edges.Select(edge => edge.Line).Distinct().Order()];
        var settings = options.Triggers;
        if (settings.Lines.Count == 0 && active is [var only])
        {
            settings = settings with { Lines = new Dictionary<int, string> { [only] = "" } };
        }

        if (settings.Lines.Count == 0 || settings.Lines.Keys.Except(active).Any())
        {
            var lines =
                active.Length == 0 ? "none" : Names.List(active.Select(line => Invariant($"{line}")), LinesListed);
            throw Refuse.Invalid(
                $"Give --ttl-line, the line that marks the stimulus. The lines with edges are {lines}."
            );
        }

        var pulses = edges.Where(edge => settings.StimulusOf(edge.Line, edge.Rising) is not null);
        return pulses.Select(edge => new Onset(
            edge.Tick,
            edge.Stimulus.Length > 0 ? edge.Stimulus : settings.Lines[edge.Line]
        ));
    }

    private static Duration DurationOf(
        string stimulus,
        long[] ticks,
        TriggerFile triggers,
        SpikeFile file,
        ReadOptions options
    )
    {
        long[] gaps = [.. ticks.Zip(ticks.Skip(1), (a, b) => b - a).Where(gap => gap > 0).Order()];
        var known =
            options.Triggers.Frames is { } frames && gaps.Length > 0
                ? new Duration(frames.Length * gaps[gaps.Length / 2])
                : triggers.Duration;
        if ((options.Durations.TryGetValue(stimulus, out var own) ? own : options.Duration) is not { } given)
        {
            if (known is not null && !file.IsCutIntoTrials && options.Every is null)
            {
                file.Notes.Note(
                    $"Repeats of '{stimulus}' are taken to last {known}, as the shortest does. "
                        + $"Give --duration to change that."
                );
            }

            var clue = file.IsCutIntoTrials ? "The trials' spikes end within" : "The closest two onsets are apart by";
            var hint = gaps.Length > 0 ? $" {clue} {new Duration(gaps[0])}." : "";
            return known ?? throw Refuse.Invalid($"Give --duration, the length of one repeat.{hint}");
        }

        TrialLayout.WarnIfShorter(file, given);
        if (
            !file.IsCutIntoTrials
            && options.Every is null
            && given.Nanoseconds > ShorterBy * triggers.Duration?.Nanoseconds
        )
        {
            file.Notes.Warn(
                $"The shortest trial lasts {triggers.Duration}, and {given} of each is analysed. "
                    + $"What comes after a trial counts as its response: shorten --duration, unless that is meant."
            );
        }

        return file.IsCutIntoTrials && given.Nanoseconds > known?.Nanoseconds
            ? throw Refuse.Invalid(
                $"--duration is {given}, but the file's repeats are only {known} long. "
                    + $"Shorten it or leave it out; for a raster, check --bin and --sample-rate."
            )
            : given;
    }

    private sealed class Collector : IRepeatSink
    {
        public List<long> Onsets { get; } = [];

        public List<(long Tick, string What)> Faults { get; } = [];

        public void Start(long onset) => Onsets.Add(onset);

        public void Abort(long onset) => Onsets.Remove(onset);

        public void Fault(long tick, string what) => Faults.Add((tick, what));
    }
}
