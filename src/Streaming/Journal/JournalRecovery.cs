using Microsoft.Extensions.Logging;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Journal;

/// <summary>Opens a journal file to go on with it, however it was left.</summary>
internal static class JournalRecovery
{
    /// <summary>An incomplete record at the end is cut off, and the cut is journalled.</summary>
    /// <param name="path">The file.</param>
    /// <param name="disk">Stands between the caller and the file.</param>
    /// <param name="now">The time of the cut.</param>
    /// <param name="log">Hears of the cut, and of damage.</param>
    /// <param name="take">Takes over each batch.</param>
    public static (ExperimentRecord Record, IJournal Journal) Open(
        string path,
        Func<IJournal, IJournal> disk,
        DateTimeOffset now,
        ILogger log,
        Action<AdmittedBatch, ExperimentConfig> take
    )
    {
        var read = Readmission.HandingOver(path, take);
        var name = read.Record.Creation.Name;
        var journal = disk(new FileJournal(path, read.Tail?.Start ?? new FileInfo(path).Length));
        if (read.Tail is { } tail)
        {
            var cut = new TailCut(now, tail.Bytes);
            try
            {
                KeepAside(path, tail);
                journal.Append([cut]);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A full disk must not keep the experiment from coming back. The next write replaces the tail.
                log.WriteFailed(name, error.Message);
            }

            read.Apply(cut);
            log.TailWasCut(tail.Bytes, path);
        }

        if (read.Record.DamagedPlaces > 0)
        {
            log.Damaged(path, read.Record.DamagedPlaces);
        }

        log.Restored(name, path);
        return (read.Record, journal);
    }

    // Damage to the last records looks just like a torn write, so the bytes are kept beside the journal before they go.
    private static void KeepAside(string path, Unreadable tail)
    {
        using var source = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        using var kept = File.Create(FormattableString.Invariant($"{path}.cut-at-{tail.Start}"));
        source.Position = tail.Start;
        source.CopyTo(kept);
    }
}
