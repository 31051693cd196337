using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Journal;

/// <summary>
/// Reads a server's journal as a recording: the repeats that had closed, and every spike, late ones included.
/// </summary>
internal static class JournalInput
{
    /// <summary>The file's spikes are then on the experiment's clock.</summary>
    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        file.Format = "NoiseSynergy journal";
        var size = new FileInfo(path).Length;
        void Keep(AdmittedBatch batch)
        {
            for (var i = 0; i < batch.Ticks.Length; i++)
            {
                file.Spikes.Add(batch.Units[i], batch.Ticks[i]);
            }

            options.Progress(file.Spikes.Count, size / 3.0);
        }

        // The bins of this pass are not used. The experiment's own width closes repeats exactly as the server did.
        var replay = Readmission.Of(path, Keep);
        var state = file.Journal = ExperimentState.Of(path, replay);
        foreach (var unit in state.Units)
        {
            file.Unit(unit.Name);
        }

        file.Contents.Add($"the experiment '{state.Creation.Name}', {(state.Finished ? "finished" : "not finished")}");
        var update = state.ToUpdate();
        file.Notes.Warnings.AddRange(Faults(state));
        if (update.Spikes.Late > 0)
        {
            file.Notes.Note($"{update.Spikes.Late} spikes came too late for the live estimates, and are used here.");
        }

        if (replay.Tail is { } tail)
        {
            file.Notes.Note(
                $"The last {tail.Bytes} bytes of '{path}' are an incomplete record, as while "
                    + $"it is being written or after a crash. They are passed over."
            );
        }
    }

    /// <summary>The warnings that hold for the recording too, and that its analysis would not raise again.</summary>
    public static IEnumerable<string> Faults(ExperimentState state)
    {
        string[] leftOut = ["late_spikes", "incomplete_repeats", "aborted_repeats", "journal_tail_cut"];
        return state
            .ToUpdate()
            .Warnings.Where(warning => !leftOut.Contains(warning.Code))
            .Select(warning => warning.Message);
    }

    /// <summary>Onsets and durations are as sent and set up, so that the analysis corrects them once.</summary>
    public static Recording ToRecording(SpikeFile file, ExperimentState state, ReadOptions options)
    {
        var setsOnsets =
            options is not { Onsets: null, Every: null, OnsetOffset.Nanoseconds: 0, Triggers.Frames: null };
        if (setsOnsets || options is not { Duration: null, Durations.Count: 0 })
        {
            throw Refuse.Invalid(
                $"'{file.Path}' is a journal, which has its own repeats and durations. "
                    + $"Leave out the options that set those."
            );
        }

        if (options.Triggers is not { Lines.Count: 0, Edges: Streaming.Triggers.Edges.Rising })
        {
            file.Notes.Note($"--ttl-line and --ttl-edge are not used, since a journal has its own repeats.");
        }

        var (config, data) = (state.Config, state.Snapshot.Data);
        RepeatKey[] repeats =
        [
            .. data.Stimuli.SelectMany(
                (stimulus, s) => stimulus.Repeats.Select(repeat => new RepeatKey(s, repeat.Onset))
            ),
        ];
        Onset ToOnset(RepeatKey key) => new(key.Onset, config.Stimuli[key.Stimulus].Name);
        return new()
        {
            ClockRate = config.ClockRate,
            Units = options.Positions is { } positions
                ? PositionReader.Place(state.Units, positions, options, file.Notes)
                : state.Units,
            Stimuli = state.Record.Batches.SetUp.Stimuli,
            Onsets = [.. repeats.Select(ToOnset)],
            Aborted = [.. repeats.Where(data.Aborted.Contains).Select(ToOnset)],
            Spikes = file.Spikes,
            Grain = config.Grain,
            End = repeats.Max(key =>
                (long?)key.Onset
                + config.OnsetShift(config.Stimuli[key.Stimulus])
                + BinGrid.Ticks(config.ClockRate, config.Stimuli[key.Stimulus].Duration)
            ),
            Warnings = file.Notes.Warnings,
        };
    }
}
