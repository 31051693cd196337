using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>
/// Turns counts into events: trials back to back, each one window long, with its spikes in the middle.
/// </summary>
internal sealed class CountedTrials
{
    /// <summary>A larger value is a time or an id, and no count.</summary>
    public const int MostSpikes = 10_000;

    private readonly SpikeFile file;
    private readonly long period;

    /// <summary>There is one of <paramref name="stimuli"/> for each trial.</summary>
    public CountedTrials(IReadOnlyList<string> stimuli, ReadOptions options, SpikeFile file)
    {
        if (options.Window is not null || options.Durations.Count > 0)
        {
            throw Refuse.Invalid(
                $"'{file.Path}' holds counts, whose window cannot be changed. "
                    + $"Give only its length, such as --duration 150ms."
            );
        }

        if (options.Duration is null)
        {
            file.Notes.Need(
                "--duration DURATION",
                $"'{file.Path}' holds counts. Give the window that they were taken in, such as --duration 150ms."
            );
        }
        else if (
            options.Duration is not { Nanoseconds: > 1 } given
            || given.Nanoseconds > Limits.LongestDuration.Nanoseconds
        )
        {
            throw Refuse.Invalid($"--duration is {options.Duration}, but must be above 0 and at most 24 hours.");
        }

        foreach (var stimulus in stimuli.Distinct())
        {
            Names.Check(stimulus, $"The stimulus '{Names.Excerpt(stimulus)}' in '{file.Path}'");
        }

        (this.file, period) = (file, options.Duration?.Nanoseconds ?? Duration.PerSecond);
        file.JoinTrials(stimuli, period, options.Duration);
        (file.HoldsCounts, file.BinSeconds) = (true, new Duration(period).Seconds);
    }

    public static bool IsCount(double value) => value is >= 0 and <= MostSpikes && double.IsInteger(value);

    public void Add(int trial, uint unit, double count)
    {
        for (var spike = 0; spike < count; spike++)
        {
            file.Spikes.Add(unit, trial * period + period / 2);
        }
    }
}
