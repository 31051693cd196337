using System.Reactive.Linq;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>Submissions that were taken together: the record after them, and their batches.</summary>
/// <param name="Record">After all of them.</param>
/// <param name="Batches">Valid only until the observer returns.</param>
/// <param name="WriteFailure">Why the last write to the journal failed, until one succeeds.</param>
internal sealed record AdmittedGroup(
    ExperimentRecord Record,
    IReadOnlyList<AdmittedBatch> Batches,
    string? WriteFailure
);

/// <summary>The first stage: nothing gets past it that is not checked and durable.</summary>
internal static class AdmitOperator
{
    /// <summary>
    /// Checks each group, hands what it changes to <paramref name="journal"/> in one call, passes it on, and only then
    /// answers its submissions. If the journal throws, the whole group is refused and leaves no trace.
    /// </summary>
    public static IObservable<AdmittedGroup> Admit(
        this IObservable<IReadOnlyList<Submission>> groups,
        ExperimentRecord start,
        Action<IReadOnlyList<JournalEntry>> journal
    ) =>
        Observable.Create<AdmittedGroup>(observer =>
        {
            var last = new AdmittedGroup(start, [], null);
            void Take(IReadOnlyList<Submission> group)
            {
                observer.OnNext(last = Commit(group, last, journal));
                foreach (var submission in group)
                {
                    submission.Reply();
                }
            }

            return groups.Subscribe(Take, observer.OnError, observer.OnCompleted);
        });

    private static AdmittedGroup Commit(
        IReadOnlyList<Submission> group,
        AdmittedGroup last,
        Action<IReadOnlyList<JournalEntry>> journal
    )
    {
        var record = group.Aggregate(last.Record, (before, submission) => submission.ApplyTo(before));
        JournalEntry[] entries = [.. group.Select(submission => submission.Entry).OfType<JournalEntry>()];
        if (entries.Length == 0)
        {
            return last with { Batches = [] };
        }

        try
        {
            journal(entries);
        }
        catch (Exception error)
        {
            var refusal = Refuse.As(
                Refusal.Unavailable,
                $"The server cannot write its journal ({error.Message.TrimEnd('.')}). Free some disk space: "
                    + $"senders keep what was not acknowledged, and ingest then goes on by itself."
            );
            foreach (var submission in group)
            {
                submission.Refuse(refusal);
            }

            return new(last.Record, [], refusal.Message);
        }

        Array.ForEach(entries, Telemetry.Count);
        return new(record, [.. group.SelectMany(submission => submission.Batches)], null);
    }
}
