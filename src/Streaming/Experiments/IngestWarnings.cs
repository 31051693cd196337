using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>Says why data that was sent is not in the estimates.</summary>
internal static class IngestWarnings
{
    public static IEnumerable<Warning> Of(ExperimentState state, SpikeCounts spikes) =>
        OfStorage(state)
            .Concat(OfClock(state.Record.Batches.Clock))
            .Concat(OfEvents(state, spikes))
            .Concat(state.Record.SenderWarnings.ToWarnings())
            .Concat(UnusedRepeats.Aborted(state))
            .Concat(UnusedRepeats.MissingLateSpikes(state));

    private static IEnumerable<Warning> OfStorage(ExperimentState state)
    {
        if (state.Breakdown is { } breakdown)
        {
            yield return new("ingest_stopped", breakdown);
        }

        if (state.WriteFailure is { } failure)
        {
            yield return new("disk_full", failure);
        }

        if (state.Snapshot.Suspension is { } reason)
        {
            yield return Warning.Of(
                "binning_suspended",
                $"No new repeats reach the estimates, because {reason}. Recording goes on. "
                    + $"Use wider bins, or restart the server with more --memory."
            );
        }

        var arrived = state.Record.Batches.Senders.GetValueOrDefault(Recording.Source)?.LastSequence ?? 0;
        if (arrived < state.Config.UploadedBatches)
        {
            yield return Warning.Of(
                "incomplete_upload",
                $"This is only part of the file, about {100 * arrived / state.Config.UploadedBatches}%. "
                    + $"Unless it is still being read, its upload was interrupted: drop the file on the page again."
            );
        }

        if (state.Record.DamagedPlaces > 0)
        {
            yield return Warning.Of(
                "journal_damaged",
                $"The journal is damaged in {state.Record.DamagedPlaces} places. "
                    + $"The rest was recovered, and repeats that may have lost spikes were aborted; "
                    + $"a lost exclusion, abort or unit name cannot be recovered. Check the disk."
            );
        }

        if (state.Record.CutBytes > 0)
        {
            yield return Warning.Of(
                "journal_tail_cut",
                $"An incomplete write of {state.Record.CutBytes} bytes was cut from the end of the journal, "
                    + $"as is normal after a crash. Senders resend what was not acknowledged."
            );
        }
    }

    private static IEnumerable<Warning> OfClock(RigClock clock)
    {
        if (clock.Resets > 0)
        {
            yield return Warning.Of(
                "clock_reset",
                $"The rig's clock was reset or wrapped {clock.Resets} times. "
                    + $"Its new ticks were laid after the old ones, and repeats that were open or "
                    + $"announced then were aborted. Check the alignment in the raster."
            );
        }

        if (clock.Behind.All.Find(suspect => suspect.Batch.Onsets.Length > 0) is { } waiting)
        {
            yield return Warning.Of(
                "clock_undecided",
                $"The ticks of source '{waiting.Source}' have gone back, and wait until "
                    + $"later ones show whether they are late or the clock has started again. "
                    + $"If it has, the sender can say so with a new clock_run."
            );
        }

        if (!clock.Conflicting.IsEmpty)
        {
            yield return Warning.Of(
                "clock_conflict",
                $"These sources ran on another clock than the rest: {Names.List(clock.Conflicting)}. "
                    + $"Their spikes were set aside, and repeats that lack them were aborted. "
                    + $"Restart them, with the same clock and clock_run as the others."
            );
        }

        if (clock.Jumps > 0)
        {
            yield return Warning.Of(
                "clock_jump",
                $"The rig's clock jumped ahead by more than 10 minutes {clock.Jumps} times. "
                    + $"If acquisition was not paused, check that spikes and triggers still share a clock."
            );
        }

        if (clock.Wild > 0)
        {
            yield return Warning.Of(
                "wild_timestamps",
                $"{clock.Wild} timestamps were far ahead of all others, and were " + $"set aside. Check the sender."
            );
        }
    }

    private static IEnumerable<Warning> OfEvents(ExperimentState state, SpikeCounts spikes)
    {
        var announced = state.Snapshot.Announced.Sum();
        var closed = state.Snapshot.Data.Stimuli.Sum(stimulus => stimulus.Repeats.Count);
        if (announced == 0 && spikes.Outside > 0)
        {
            yield return Warning.Of(
                "no_onsets",
                $"Spikes have arrived but no repeat onset has. Start the stimulus, or check the trigger."
            );
        }
        else if (announced > 0 && spikes.Binned == 0 && (closed > 0 || state.Finished))
        {
            yield return Warning.Of(
                "no_spikes_in_repeats",
                $"None of the {spikes.Received} spikes falls inside a repeat. "
                    + $"Check that spikes and onsets use the same clock and time unit."
            );
        }

        if (spikes.Late > 0)
        {
            yield return Warning.Of(
                "late_spikes",
                $"{spikes.Late} spikes arrived after their repeat had closed and are not in the estimates. "
                    + $"Raise allowed_lateness (now {state.Config.AllowedLateness}), or send watermarks later."
            );
        }

        if (spikes.Rejected > 0)
        {
            yield return Warning.Of(
                "rejected_spikes",
                $"{spikes.Rejected} spikes were in batches that were refused. "
                    + $"Unless the sender corrected and resent them, they are missing; its error says why."
            );
        }

        if (state.Snapshot.TooLate is [_, ..] tooLate)
        {
            yield return Warning
                .Of(
                    "late_onsets",
                    $"{tooLate.Count} repeats were dropped because their onsets came long after their spikes. "
                        + $"Send onsets sooner, or raise onset_lateness (now {state.Config.OnsetLateness})."
                )
                .About(tooLate);
        }

        if (state.Snapshot.Unfinished is [_, ..] unfinished)
        {
            yield return Warning
                .Of(
                    "unfinished_repeats",
                    $"{unfinished.Count} of {announced} repeats were dropped because the data ends before they do."
                )
                .About(unfinished);
        }
    }
}
