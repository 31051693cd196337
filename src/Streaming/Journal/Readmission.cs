using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Journal;

/// <summary>Admits a journal's entries again, by the same steps that admitted them the first time.</summary>
internal sealed class Readmission(ExperimentCreated created)
{
    public ExperimentRecord Record { get; private set; } = new(created);

    /// <summary>
    /// The incomplete record at the end of the last entries given, if there was one. It is not applied.
    /// </summary>
    public Unreadable? Tail { get; private set; }

    /// <summary>How many entries have been applied.</summary>
    public int Entries { get; private set; }

    /// <summary>Reads a whole file, and shows each batch to <paramref name="look"/>.</summary>
    public static Readmission Of(string path, Action<AdmittedBatch>? look = null) => HandingOver(path, (batch, _) =>
        {
            look?.Invoke(batch);
            batch.Units.GiveBack();
        });

    /// <summary>The same, but <paramref name="take"/> owns each batch, and is told the configuration then.</summary>
    public static Readmission HandingOver(string path, Action<AdmittedBatch, ExperimentConfig> take)
    {
        var readmission = new Readmission(JournalReader.Creation(path));
        readmission.Apply(JournalReader.Read(path), batch => take(batch, readmission.Record.Config));
        return readmission;
    }

    /// <summary>Goes on from where the last call ended, and hands each batch over to <paramref name="take"/>.</summary>
    public void Apply(IEnumerable<JournalEntry> entries, Action<AdmittedBatch> take)
    {
        foreach (var entry in entries)
        {
            if (entry is Unreadable { AtEnd: true } tail)
            {
                Tail = tail;
            }
            else
            {
                Array.ForEach(Apply(entry), take);
            }
        }
    }

    public AdmittedBatch[] Apply(JournalEntry entry)
    {
        Entries++;
        AdmittedBatch[] batches;
        try
        {
            (Record, batches) = Record.Apply(entry);
        }
        catch (RefusedException)
        {
            // It depends on something that damage took away.
            (Record, batches) = Record.Apply(new Unreadable(0, 0, AtEnd: false));
        }

        return batches;
    }
}
