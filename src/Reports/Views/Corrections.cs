using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Reports.Views;

/// <summary>
/// Corrections of the set-up as people type and read them, on the page and at the command line. An edit keeps the other
/// half of each correction, and one without a stimulus is made for every stimulus.
/// </summary>
internal static class Corrections
{
    public static Analysis WithDuration(this Analysis analysis, string stimulus, Duration? duration) =>
        Edit(analysis, stimulus, correction => correction with { Duration = duration });

    public static Analysis WithShift(this Analysis analysis, string stimulus, Duration? shift) =>
        Edit(analysis, stimulus, correction => correction with { OnsetShift = shift ?? default });

    /// <summary>Reads a time with its unit, or none, which gives null.</summary>
    public static bool TryParse(string text, out Duration? time)
    {
        time = Duration.TryParse(text, out var value) ? value : null;
        return time is not null || text.Trim() == "none";
    }

    /// <summary>What is in force, or nothing if the set-up stands.</summary>
    public static string Describe(IReadOnlyList<StimulusCorrection> corrections, bool takeLateOnsets)
    {
        var rest = corrections.Count > 1 ? "other stimuli: " : "";
        var parts = corrections
            .OrderBy(correction => correction.Stimulus.Length == 0)
            .Select(each => (each.Stimulus.Length == 0 ? rest : $"{each.Stimulus}: ") + Describe(each));
        return string.Join("; ", takeLateOnsets ? parts.Append("late onsets taken in") : parts);
    }

    private static string Describe(StimulusCorrection correction) =>
        (correction.Duration, correction.OnsetShift) switch
        {
            (null, { Nanoseconds: 0 }) => "as set up",
            (null, var shift) => $"onsets shifted by {shift}",
            (var duration, { Nanoseconds: 0 }) => $"duration {duration}",
            var (duration, shift) => $"duration {duration}, onsets shifted by {shift}",
        };

    private static Analysis Edit(Analysis analysis, string stimulus, Func<StimulusCorrection, StimulusCorrection> edit)
    {
        StimulusCorrection Edited(string name)
        {
            var correction = analysis.CorrectionOf(name) with { Stimulus = name };
            return stimulus.Length == 0 || stimulus == name ? edit(correction) : correction;
        }

        // One that says no more than would apply without it is left out.
        var usual = Edited("");
        bool Matters(StimulusCorrection each) =>
            each.Stimulus.Length == 0 ? each != new StimulusCorrection("") : each with { Stimulus = "" } != usual;

        var names = analysis.Corrections.Select(each => each.Stimulus).Union([stimulus]);
        return analysis with { Corrections = [.. names.Select(Edited).Where(Matters)] };
    }
}
