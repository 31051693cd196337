using NoiseSynergy.Recordings.Layouts.Journal;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Building;

/// <summary>Puts a file's spikes together with its repeats, positions and filters.</summary>
internal static class RecordingBuilder
{
    private const int FewDrops = 10;

    /// <summary>The result is valid until the file is disposed of.</summary>
    public static Recording ToRecording(this SpikeFile file, ReadOptions options)
    {
        var recording = file.Journal is { } state
            ? JournalInput.ToRecording(file, state, options)
            : Build(file, options);
        string[] unused = [.. options.Unused];

        // Without its stimuli, all trials would pass for repeats of one.
        if (Array.Find(unused, option => option is "--stimuli" or "--stimulus-variable") is { } ofArrays)
        {
            throw Refuse.Invalid(
                $"{ofArrays} is for trials or onsets in NumPy and MATLAB files. For a table, give --stimulus-column."
            );
        }

        if (unused.Length > 0)
        {
            file.Notes.Note(
                $"These options do not apply to this input, and are not used: {string.Join(", ", unused)}."
            );
        }

        return recording;
    }

    private static Recording Build(SpikeFile file, ReadOptions options)
    {
        var notes = file.Notes;
        notes.RefuseIfOptionsMissing();
        if (file.Units.Count == 0)
        {
            var advice = file.Triggers is null
                ? ""
                : " It has triggers: give it as --onsets, with the spikes as INPUT.";
            throw Refuse.Invalid($"'{file.Path}' holds no spikes.{advice}");
        }

        if (file.IsCutIntoTrials && options.Window?.Start.Nanoseconds < 0)
        {
            throw Refuse.Invalid(
                $"'{file.Path}' is already cut into repeats, so --window cannot start before their onset."
            );
        }

        // Times in no order go back all the time, and by any amount.
        SpikeChecks.WarnIfWrapped(
            "spike times",
            file.Spikes.Drops * FewDrops < file.Spikes.Count ? file.Spikes.LargestDrop : 0,
            notes
        );
        var (onsets, stimuli) = RepeatTimes.Find(file, options);
        if (!file.IsCutIntoTrials)
        {
            // A duration that is not allowed would otherwise be reported as a poor overlap.
            new ExperimentConfig
            {
                ClockRate = Duration.PerSecond,
                Stimuli = stimuli,
                Analysis = new() { BinWidth = options.BinWidth, Window = options.Window },
            }.Validate();
            ClockAgreement.Check(file, onsets, stimuli.Max(stimulus => stimulus.Duration.Nanoseconds));
        }

        // Negative times are placeholders, unless the repeats show that the clock really runs below zero.
        var earliest = onsets[0].Tick < 0 ? long.MinValue : 0;
        if (earliest == 0 && file.Spikes.Negative > 0)
        {
            notes.Warn(
                $"{file.Spikes.Negative} spike times are negative. They were taken for placeholders and left out."
            );
        }

        if (file.Placeholders > 0)
        {
            notes.Warn(
                $"{file.Placeholders} spike times are missing, not a number, or zeros that pad a column. "
                    + $"They were left out."
            );
        }

        int[] kept = [.. Enumerable.Range(0, file.Units.Count).Where(Filter(file, options.Labels))];
        IReadOnlyList<Unit> units = [.. kept.Select(unit => file.Units[unit])];
        WarnOfUnobserved(file, units, onsets, stimuli);
        WarnOfLoneStimuli(onsets, notes);
        var spikes = Renumbered(file, kept, earliest);
        SpikeChecks.WarnOfDoubleCounting(spikes, units, notes);
        return new()
        {
            Units = options.Positions is { } positions ? PositionReader.Place(units, positions, options, notes) : units,
            Stimuli = stimuli,
            Onsets = onsets,
            Spikes = spikes,
            End = file.End,
            Grain = new(
                file.BinSeconds,
                file.TrialLength,
                file.BinSeconds > 0 ? 0 : SpikeChecks.Resolution(file.Spikes)
            ),
            Warnings = notes.Warnings,
        };
    }

    /// <summary>The spikes of the kept units from the earliest tick on, with those units numbered from zero.</summary>
    private static IEnumerable<Spike> Renumbered(SpikeFile file, int[] kept, long earliest)
    {
        if (kept.Length == file.Units.Count && file.Spikes.Negative == 0)
        {
            return file.Spikes;
        }

        var numbers = new uint?[file.Units.Count];
        foreach (var (number, unit) in kept.Index())
        {
            numbers[unit] = (uint)number;
        }

        var wanted = file.Spikes.Where(spike => spike.Tick >= earliest && numbers[spike.Unit] is not null);
        return wanted.Select(spike => spike with { Unit = numbers[spike.Unit]!.Value });
    }

    private static Func<int, bool> Filter(SpikeFile file, IReadOnlyList<string>? wanted)
    {
        string Label(int unit) => file.LabelOf(file.Units[unit]);
        string[] present = [.. Enumerable.Range(0, file.Units.Count).Select(Label).Distinct()];
        if (wanted is null && present.Contains("noise"))
        {
            file.Notes.Note($"Clusters labelled noise are left out. Give --labels all to keep them.");
        }

        return wanted is null ? unit => Label(unit) != "noise"
            : wanted is ["all"] ? _ => true
            : wanted.Intersect(present).Any() ? unit => wanted.Contains(Label(unit))
            : throw Refuse.Invalid(
                $"--labels is {Names.List(wanted)}, but the units of '{file.Path}' are labelled {Names.List(present)}."
            );
    }

    private static void WarnOfLoneStimuli(IReadOnlyList<Onset> onsets, ReadingNotes notes)
    {
        const int UsualTrials = 4;

        var counts = onsets.CountBy(onset => onset.Stimulus).ToArray();
        string[] lone = [.. counts.Where(count => count.Value == 1).Select(count => count.Key)];
        if (lone.Length > 0 && lone.Length <= counts.Count(count => count.Value >= UsualTrials))
        {
            notes.Warn($"These stimuli have only one trial: {Names.List(lone)}. If a name is misspelt, correct it.");
        }
    }

    private static void WarnOfUnobserved(
        SpikeFile file,
        IReadOnlyList<Unit> units,
        IReadOnlyList<Onset> onsets,
        IReadOnlyList<Stimulus> stimuli
    )
    {
        var durations = stimuli.ToDictionary(stimulus => stimulus.Name, stimulus => stimulus.Duration.Nanoseconds);
        bool Misses((long Start, long End)[] observed) =>
            onsets.Any(onset =>
                !observed.Any(span => span.Start <= onset.Tick && onset.Tick + durations[onset.Stimulus] <= span.End)
            );
        var names = units.Select(unit => unit.Name);
        string[] partial = [.. names.Where(name => file.Observed.TryGetValue(name, out var spans) && Misses(spans))];
        if (partial.Length > 0)
        {
            file.Notes.Warn(
                $"The file says that {Names.List(partial)} were not observed throughout every repeat, "
                    + $"and that time counts as silence. Exclude those units or repeats."
            );
        }
    }
}
