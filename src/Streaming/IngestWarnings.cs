namespace NoiseSynergy.Streaming;

/// <summary>Says why data that was sent is not in the estimates.</summary>
internal static class IngestWarnings
{
    public static IEnumerable<Warning> Of(ExperimentState state, SpikeCounts spikes)
    {
        var tallies = state.Snapshot.Tallies;
        var announced = tallies.Sum(tally => tally.Announced);
        var closed = state.Snapshot.Data.Stimuli.Sum(stimulus => stimulus.Repeats.Count);
        if (announced == 0 && spikes.Outside > 0)
        {
            yield return Warning.Of("no_onsets", $"Spikes have arrived but no repeat onset has. Start the stimulus, or check the trigger.");
        }
        else if (announced > 0 && spikes.Binned == 0 && (closed > 0 || state.Snapshot.Finished))
        {
            yield return Warning.Of("no_spikes_in_repeats", $"None of the {spikes.Received} spikes falls inside a repeat. Check that spikes and onsets use the same clock and time unit.");
        }

        if (spikes.Late > 0)
        {
            yield return Warning.Of("late_spikes", $"{spikes.Late} spikes arrived after their repeat had closed and are not in the estimates. Raise allowed_lateness (now {state.Config.AllowedLateness}), or send watermarks later.");
        }

        if (spikes.Rejected > 0)
        {
            yield return Warning.Of("rejected_spikes", $"{spikes.Rejected} spikes were in batches that were refused. Unless the sender corrected and resent them, they are missing; its error says why.");
        }

        if (tallies.Sum(tally => tally.TooLate) is > 0 and var tooLate)
        {
            yield return Warning.Of("late_onsets", $"{tooLate} repeats were dropped because their onsets came long after their spikes. Send onsets sooner, or raise onset_lateness (now {state.Config.OnsetLateness}).");
        }

        if (tallies.Sum(tally => tally.Unfinished) is > 0 and var unfinished)
        {
            yield return Warning.Of("unfinished_repeats", $"{unfinished} of {announced} repeats were dropped because the data ends before they do.");
        }
    }
}
