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
    public static Recording ToRecording(SpikeFile file, ReadOptions options, Analysis corrected)
    {
        if (!corrected.BinsLike(file.Journal!.Config.Analysis))
        {
            BinAgain(file, corrected);
        }

        return file.ToRecording(options with { Duration = null, Durations = new ReadOptions().Durations });
    }

    // Corrections decide which repeats there are, and which of them the data covers.
    private static void BinAgain(SpikeFile file, Analysis corrected)
    {
        var before = file.Journal!;
        corrected.Validate(before.Record.Batches.SetUp);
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
