using System.Globalization;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>Lays trials end to end whose spikes count from each one's start.</summary>
internal static class TrialLayout
{
    // A silence at the end of every trial is a fault if this many spikes would have been expected in it.
    private const double MissedSpikes = 30,
        LeastSilentShare = 0.1;

    /// <summary>Where each trial then starts, or null if the times are absolute already.</summary>
    public static Dictionary<(string Trial, string Stimulus), long>? Starts(
        Dictionary<(string Trial, string Stimulus), (long First, long Last)> spans,
        string path,
        ReadOptions options,
        SpikeFile file
    )
    {
        if (
            RunOn(spans.Values)
            && (
                options.Peek.Onsets is not null
                || file.Triggers is not null
                || spans.Values.Any(span =>
                    span.First <= span.Last && span.First > (options.Duration?.Nanoseconds ?? 0)
                )
            )
        )
        {
            file.Notes.Note(
                $"The times in '{path}' run on from trial to trial, so they are taken "
                    + $"as absolute, and the trials' starts must come from --onsets."
            );
            return null;
        }

        var trials = spans
            .Keys.OrderBy(key => key.Trial, Names.Order)
            .ThenBy(key => key.Stimulus, Names.Order)
            .ToArray();
        static long Number(string trial) => long.TryParse(trial, CultureInfo.InvariantCulture, out var n) ? n : 0;
        long[] numbers = [.. trials.Select(key => Number(key.Trial)).DefaultIfEmpty().Distinct()];
        if (numbers.Max() - numbers.Min() + 1 - numbers.Length is > 0 and var absent)
        {
            file.Notes.Warn(
                $"{absent} trial numbers have no row, and are not counted as repeats. "
                    + $"If they were shown and had no spike, give each a row with an empty time."
            );
        }

        var period = Join(
            [.. trials.Select(key => key.Stimulus)],
            spans.Values.Select(span => span.Last).DefaultIfEmpty().Max(),
            options,
            file
        );
        return trials.Index().ToDictionary(entry => entry.Item, entry => entry.Index * period);
    }

    // Gives the file trials of these stimuli, and returns how far apart they start.
    private static long Join(IReadOnlyList<string> stimuli, long lastSpike, ReadOptions options, SpikeFile file)
    {
        var period = Math.Max(
            options.Durations.Values.Append(options.Duration ?? default).Max(given => given.Nanoseconds),
            lastSpike + 1
        );
        file.JoinTrials(stimuli, period, null);
        file.LastInTrial = lastSpike;
        return period;
    }

    /// <summary>Whether each of several spans ends before the next begins.</summary>
    public static bool RunOn(IEnumerable<(long First, long Last)> spans)
    {
        (long First, long Last)[] filled = [.. spans.Where(span => span.First <= span.Last).Order()];
        return filled.Length > 1 && filled.Zip(filled.Skip(1)).All(pair => pair.First.Last < pair.Second.First);
    }

    public static void NoteEarly(long spikes, ReadingNotes notes)
    {
        if (spikes > 0)
        {
            notes.Note($"{spikes} spikes have negative times, before their trial's start, and are left out.");
        }
    }

    public static void WarnIfShorter(SpikeFile file, Duration analysed)
    {
        var silent = analysed.Nanoseconds - file.LastInTrial;
        if (
            silent > LeastSilentShare * analysed.Nanoseconds
            && (double)file.Spikes.Count * silent > MissedSpikes * file.LastInTrial
        )
        {
            file.Notes.Warn(
                $"No trial has a spike after {new Duration(file.LastInTrial!.Value)}, "
                    + $"so they seem shorter than the {analysed} that is analysed. "
                    + $"The rest counts as silence: check --duration and --time-unit."
            );
        }
    }
}
