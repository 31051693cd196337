using NoiseSynergy.Recordings.Building;
using NoiseSynergy.Recordings.Layouts.Journal;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>A journal as a recording, with the repeats that a server would use after the same corrections.</summary>
internal static class CorrectedJournal
{
    /// <summary>
    /// The onsets and durations stay as sent and set up. The analysis of <see cref="SpikeFile.Journal"/> then has the
    /// corrections, so that they are applied once.
    /// </summary>
    public static Recording ToRecording(SpikeFile file, ReadOptions options, Analysis corrected)
    {
        if (!corrected.BinsLike(file.Journal!.Config.Analysis))
        {
            BinAgain(file, corrected);
        }

        var recording = file.ToRecording(options with { Duration = null, Durations = new ReadOptions().Durations });
        var ends = recording.Stimuli.ToDictionary(
            stimulus => stimulus.Name,
            stimulus =>
            {
                var (_, duration, shift) = corrected.CorrectionOf(stimulus.Name);
                return BinGrid.Ticks(recording.ClockRate, duration ?? stimulus.Duration)
                    + (long)Math.Ceiling(shift.Seconds * recording.ClockRate);
            }
        );
        return recording with { End = recording.Onsets.Max(onset => (long?)onset.Tick + ends[onset.Stimulus]) };
    }

    // Corrections decide which repeats there are, and which of them the data covers.
    private static void BinAgain(SpikeFile file, Analysis corrected)
    {
        var before = file.Journal!;
        corrected.Validate(before.Creation.Config);
        var length = new FileInfo(file.Path).Length;
        var read = Readmission.Of(file.Path);
        read.Apply(new AnalysisChanged(DateTimeOffset.UtcNow, corrected));
        var after = file.Journal = ExperimentState.Of(file.Path, read);

        // The spikes were read before, so a repeat that has closed since would lack some.
        if (read.Record.LastBatch != before.Record.LastBatch || new FileInfo(file.Path).Length != length)
        {
            throw Refuse.Invalid(
                $"'{file.Path}' is still being written. Correct the experiment with adjust, or analyse a copy."
            );
        }

        file.Notes.Warnings.RemoveAll(JournalInput.Faults(before).ToHashSet().Contains);
        file.Notes.Warnings.AddRange(JournalInput.Faults(after));
    }
}
