using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Streaming.Triggers;

namespace NoiseSynergy.Recordings;

/// <summary>Works out when each repeat starts and how long it lasts.</summary>
internal static class Repeats
{
    /// <summary>The onsets are in time order, and there is at least one.</summary>
    public static (IReadOnlyList<Onset> Onsets, IReadOnlyList<Stimulus> Stimuli) Find(
        SpikeFile file,
        ReadOptions options
    )
    {
        var triggers = Triggers(file, options);
        file.Findings.RefuseIfNeeded();
        List<Onset> onsets = [];
        List<Stimulus> stimuli = [];
        foreach (
            var pulses in Pulses(triggers, options, file.Findings)
                .GroupBy(pulse => pulse.Stimulus.Length > 0 ? pulse.Stimulus : Stimulus.DefaultName)
                .OrderBy(group => group.Key, Names.Order)
        )
        {
            long[] ticks = [.. pulses.Select(pulse => pulse.Tick + options.OnsetOffset.Nanoseconds).Order()];
            var duration = DurationOf(pulses.Key, ticks, triggers, file, options);
            var found = new Collector();
            var decoder = IPulseDecoder.Create(options.Triggers.Frames, duration.Nanoseconds, found);
            Array.ForEach(ticks, decoder.Add);
            decoder.End();
            foreach (var fault in found.Faults.GroupBy(fault => fault.What, fault => fault.Tick))
            {
                file.Findings.Warn(
                    $"{fault.Key} at {fault.First() / 1e9:0.###} "
                        + $"s{(fault.Count() > 1 ? FormattableString.Invariant($", and {fault.Count() - 1} more times") : "")}."
                );
            }

            if (
                found.Onsets.RemoveAll(onset =>
                    triggers.Invalid.Any(span => span.Start < onset + duration.Nanoseconds && span.End > onset)
                )
                is > 0
                    and var invalid
            )
            {
                file.Findings.Warn(
                    $"{invalid} repeats overlap times that the file marks as invalid. They were left out."
                );
            }

            onsets.AddRange(found.Onsets.Select(tick => new Onset(tick, pulses.Key)));
            stimuli.Add(new(pulses.Key, duration));
        }

        return options.Durations.Keys.Except(stimuli.Select(stimulus => stimulus.Name)).ToArray() is [_, ..] unknown
            && stimuli.Count > 0
                ? throw Refuse.Invalid(
                    $"--duration names {Names.List(unknown)}, but the stimuli are "
                        + $"{Names.List(stimuli.Select(stimulus => stimulus.Name))}."
                )
            : onsets.Count == 0
                ? throw Refuse.Invalid(
                    $"The triggers hold no complete repeat. Check --onsets, --ttl-line and --frames."
                )
            : onsets.Count > Limits.OnsetsPerBatch
            || onsets.CountBy(onset => onset.Stimulus).Any(count => count.Value > Limits.RepeatsPerStimulus)
                ? throw Refuse.OverLimit(
                    $"There are {onsets.Count} onsets, and the limit is {Limits.RepeatsPerStimulus} for each "
                        + $"stimulus. If they are frames and not repeats, give --frames period=N."
                )
            : ([.. onsets.OrderBy(onset => onset.Tick)], stimuli);
    }

    private static TriggerFile Triggers(SpikeFile file, ReadOptions options)
    {
        if (file.LaidOut && (options.Onsets is not null || options.Every is not null || options.OnsetOffset != default))
        {
            throw Refuse.Invalid(
                $"'{file.Path}' is already cut into repeats, so --onsets, --every "
                    + $"and --onset-offset do not apply. Leave them out."
            );
        }

        if (options.Every is { Nanoseconds: var period })
        {
            var count = period > 0 ? (file.End ?? file.Spikes.Last + 1) / (double)period : 0;
            return options.Onsets is null && count is > 0 and <= Limits.RepeatsPerStimulus
                ? new()
                {
                    Pulses =
                    [
                        .. Enumerable.Range(0, (int)Math.Ceiling(count)).Select(repeat => new Onset(repeat * period)),
                    ],
                    Duration = options.Every,
                }
                : throw Refuse.Invalid(
                    $"--every goes without --onsets, and must cut the recording "
                        + $"into 1 to {Limits.RepeatsPerStimulus} repeats."
                );
        }

        return options.Onsets is { } path
            ? RecordingFile.ReadTriggers(path, options, file.Findings)
            : file.Triggers
                ?? throw Refuse.Invalid(
                    $"'{file.Path}' does not say when the repeats start. "
                        + $"Give --onsets FILE, with one time on each line, or --every DURATION."
                );
    }

    private static IEnumerable<Onset> Pulses(TriggerFile triggers, ReadOptions options, Findings findings)
    {
        if (triggers.Edges is not { } edges)
        {
            const long Placeholder = -Duration.PerSecond;
            var placeholders = triggers.Pulses.All(pulse => pulse.Tick is >= 0 or Placeholder)
                ? triggers.Pulses.Count(pulse => pulse.Tick == Placeholder)
                : 0;
            if (placeholders > 0)
            {
                findings.Warn($"{placeholders} onsets are −1. They were taken for placeholders and left out.");
            }

            return triggers.Pulses.Where(pulse => placeholders == 0 || pulse.Tick != Placeholder);
        }

        int[] active = [.. edges.Select(edge => edge.Line).Distinct().Order()];
        var settings =
            options.Triggers.Lines.Count == 0 && active is [var only]
                ? options.Triggers with
                {
                    Lines = new Dictionary<int, string> { [only] = "" },
                }
                : options.Triggers;
        return settings.Lines.Count == 0 || settings.Lines.Keys.Except(active).Any()
            ? throw Refuse.Invalid(
                $"Give --ttl-line, the line that marks the stimulus. "
                    + $"The lines with edges are "
                    + $"{(active.Length == 0 ? "none" : Names.List(active.Select(line => FormattableString.Invariant($"{line}")), 16))}."
            )
            : edges
                .Where(edge => settings.StimulusOf(edge.Line, edge.Rising) is not null)
                .Select(edge => new Onset(edge.Tick, settings.Lines[edge.Line]));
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
            if (known is not null && !file.LaidOut && options.Every is null)
            {
                file.Findings.Note(
                    $"Repeats of '{stimulus}' are taken to last {known}, as the shortest does. "
                        + $"Give --duration to change that."
                );
            }

            return known
                ?? throw Refuse.Invalid(
                    $"Give --duration, the length of one "
                        + $"repeat.{(gaps.Length > 0 ? $" {(file.LaidOut ? "The trials' spikes end within" : "The closest two onsets are apart by")} {new Duration(gaps[0])}." : "")}"
                );
        }

        return file.LaidOut && given.Nanoseconds > known?.Nanoseconds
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
