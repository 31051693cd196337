using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>How far one source has got. Immutable.</summary>
/// <param name="Numbers">What its unit numbers mean.</param>
internal sealed record Sender(UnitNumbers Numbers)
{
    public ulong LastSequence { get; private init; }

    /// <summary>Batches that it was told were safe are lost, so its next may skip ahead.</summary>
    public bool MaySkip { get; init; }

    private Fingerprints Taken { get; init; } = new(1);

    /// <summary>
    /// The sender after this batch, or null if the batch was taken before. One out of turn is refused.
    /// </summary>
    public Sender? After(Batch batch)
    {
        if (batch.Sequence <= LastSequence)
        {
            return Taken.Holds(batch)
                ? null
                : throw Refuse.As(
                    Refusal.AlreadyExists,
                    $"sequence {batch.Sequence} of source '{batch.Source}' was used for a different batch. "
                        + $"Go on from {LastSequence + 1}, or take a new source name."
                );
        }

        if (batch.Sequence != LastSequence + 1 && !MaySkip)
        {
            throw Refuse.As(
                Refusal.WrongState,
                $"sequence is {batch.Sequence}, but the next batch of source '{batch.Source}' "
                    + $"must be {LastSequence + 1}. Resend from there."
            );
        }

        var taken = batch.Sequence == LastSequence + 1 ? Taken : new(batch.Sequence);
        return this with { LastSequence = batch.Sequence, Taken = taken.Add(batch), MaySkip = false };
    }
}
