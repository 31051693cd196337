using NoiseSynergy.Estimators.Diagnostics;

namespace NoiseSynergy.Streaming.Model;

/// <summary>What an input does not know of time. The fields are explained in experiment.proto.</summary>
internal sealed record Grain(double BinSeconds = 0, Duration? TrialLength = null, double ResolutionSeconds = 0)
{
    // In the input's bins: how far a time may be from a whole number of them, as when 1/60 s is typed as 16.67ms, and
    // how far that may add up over a repeat. Spikes lie in the middle of their bins.
    private const double Rounding = 0.01,
        AddedUp = 0.25;

    public void Validate()
    {
        var longest = Limits.LongestDuration;
        if (
            new[] { BinSeconds, ResolutionSeconds, TrialLength?.Seconds ?? 0 }.Any(seconds =>
                !(seconds >= 0 && seconds <= longest.Seconds)
            )
        )
        {
            throw Refuse.Invalid($"config.grain has a time that is not from 0 to 24 hours.");
        }
    }

    /// <summary>Whether bins can be moved in steps as fine as realigning takes.</summary>
    public bool AllowsRealigning(Duration bin) => bin.Seconds / Latencies.StepsPerBin >= (1 - Rounding) * BinSeconds;

    /// <summary>Whether narrower bins than these are possible.</summary>
    public bool IsFinerThan(Duration bin) => bin.Seconds > (1 + Rounding) * BinSeconds;

    /// <summary>Refuses an analysis that would make up times which the input does not have.</summary>
    /// <param name="config">With that analysis.</param>
    public void Check(ExperimentConfig config)
    {
        var analysis = config.Analysis;
        foreach (var stimulus in config.Kinds())
        {
            var shift = analysis.CorrectionOf(stimulus.Name).OnsetShift;
            var start = new Duration(shift.Nanoseconds + (analysis.Window?.Start.Nanoseconds ?? 0));
            var end = new Duration(start.Nanoseconds + stimulus.Duration.Nanoseconds);
            if (TrialLength is { } length && (start.Nanoseconds < 0 || end.Nanoseconds > length.Nanoseconds))
            {
                var field = analysis.Window is null ? "analysis.corrections" : "analysis.window";
                throw Refuse.Invalid(
                    $"{field} asks for {start} to {end} from each onset, but the input was cut into trials of "
                        + $"{length}, and has nothing before or after them. Keep within 0s to {length}."
                );
            }

            if (analysis.Window is { } window)
            {
                CheckFit("analysis.window", "starts at", window.Start);
                CheckFit("analysis.window", "lasts", window.Length, bins: 1);
            }
            else
            {
                var bins = stimulus.Duration.Nanoseconds / analysis.Bin.Nanoseconds;
                CheckFit("analysis.bin_width", "is", analysis.Bin, bins);
            }

            CheckFit("analysis.corrections.onset_shift", "is", shift);
        }

        if (analysis.Realign && !AllowsRealigning(analysis.Bin))
        {
            throw Refuse.Invalid(
                $"analysis.realign moves repeats by {Latencies.StepsPerBin}ths of a bin, but the input was counted in "
                    + $"bins of {Times(1)} and has no finer times. Leave it out, give bins of at least "
                    + $"{Times(Latencies.StepsPerBin)}, or analyse the spike times."
            );
        }
    }

    /// <param name="field">What sets the time.</param>
    /// <param name="verb">How it does.</param>
    /// <param name="time">A width, or an offset.</param>
    /// <param name="bins">How many of that width follow each other, or 0 for an offset.</param>
    private void CheckFit(string field, string verb, Duration time, long bins = 0)
    {
        var count = BinSeconds > 0 ? time.Seconds / BinSeconds : 1;
        var misfit = Math.Abs(count - Math.Round(count));
        if (misfit > Rounding || misfit * bins > AddedUp || (bins > 0 && Math.Round(count) == 0))
        {
            var below = bins > 0 ? Math.Max(1, Math.Floor(count)) : Math.Floor(count);
            throw Refuse.Invalid(
                $"{field} {verb} {time}, but the input was counted in bins of {Times(1)} and has no finer times. "
                    + $"Give a whole number of those, such as {Times(below)} or {Times(below + 1)}."
            );
        }
    }

    private Duration Times(double count) => Duration.FromSeconds(count * BinSeconds);
}
