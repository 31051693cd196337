using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>
/// The batches of one connection. Once one is refused the rest are too, so that none can overtake it.
/// </summary>
internal sealed class BatchChain
{
    public Exception? Broken { get; set; }
}

/// <summary>A batch or a change that waits for its turn, and then for its answer.</summary>
/// <param name="make">Makes the entry from the record as it is when its turn comes.</param>
/// <param name="chain">The connection, if batches are sent on it without waiting for answers.</param>
internal sealed class Submission(Func<ExperimentRecord, JournalEntry> make, BatchChain? chain = null)
{
    private readonly TaskCompletionSource<bool> answer = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Exception? refusal;

    /// <summary>
    /// Ends when the entry is durable and applied, with whether it changed anything; or with its refusal.
    /// </summary>
    public Task<bool> Answer => answer.Task;

    /// <summary>How many spikes it brings, which is most of what it costs.</summary>
    public int Spikes { get; init; }

    /// <summary>What to journal, if anything.</summary>
    public JournalEntry? Entry { get; private set; }

    /// <summary>What to bin, if anything.</summary>
    public AdmittedBatch[] Batches { get; private set; } = [];

    /// <summary>
    /// Returns the record after this submission. A refused batch changes only the count of rejected spikes.
    /// </summary>
    public ExperimentRecord ApplyTo(ExperimentRecord record)
    {
        if ((refusal = chain?.Broken) is not null)
        {
            return record;
        }

        JournalEntry? entry = null;
        try
        {
            (var next, Batches) = record.Apply(entry = make(record));
            Entry = ReferenceEquals(next, record) ? null : entry;
            return next;
        }
        catch (Exception error)
        {
            Refuse(error);
            if (entry is not BatchAccepted { Batch: var sent } || record.Finished)
            {
                return record;
            }

            Entry = new BatchRefused(entry.Time, Math.Max(sent.Ticks.Length, sent.Units.Length));
            return record.Apply(Entry).Next;
        }
    }

    /// <summary>Makes an error the answer, without giving it yet.</summary>
    public void Refuse(Exception error)
    {
        refusal = error;
        chain?.Broken ??= error;
    }

    /// <summary>Gives the answer, unless it was given before.</summary>
    public void Reply() =>
        _ = refusal is null ? answer.TrySetResult(Entry is not null) : answer.TrySetException(refusal);
}
