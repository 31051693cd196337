using System.Collections.Immutable;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>How far one source has got. Immutable.</summary>
/// <param name="Numbers">What its unit numbers mean.</param>
internal sealed record Sender(Dictionary<uint, ushort> Numbers)
{
    // Far more than a sender has in flight, and so than it can have reason to resend.
    private const int RememberedBatches = 256;

    public ulong LastSequence { get; private init; }

    /// <summary>The latest believable tick of its own clock.</summary>
    public long? Newest { get; init; }

    /// <summary>Batches that it was told were safe are lost, so its next may skip ahead.</summary>
    public bool MaySkip { get; init; }

    private ImmutableDictionary<ulong, ulong> Fingerprints { get; init; } = [];

    /// <summary>
    /// The sender after this batch, or null if the batch was taken before. One out of turn is refused.
    /// </summary>
    public Sender? After(Batch batch)
    {
        var fingerprint = Fingerprint(batch);
        if (batch.Sequence <= LastSequence)
        {
            return Fingerprints.GetValueOrDefault(batch.Sequence, fingerprint) == fingerprint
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

        // The first batch's fingerprint is kept for good: it is what exposes a sender that restarted its count.
        var fingerprints = Fingerprints.Add(batch.Sequence, fingerprint);
        if (batch.Sequence > RememberedBatches + 1)
        {
            fingerprints = fingerprints.Remove(batch.Sequence - RememberedBatches);
        }

        return this with
        {
            LastSequence = batch.Sequence,
            Fingerprints = fingerprints,
            MaySkip = false,
        };
    }

    private static ulong Fingerprint(Batch batch)
    {
        var onsets = batch.Onsets.Concat(batch.Aborted).Select(onset => onset.Tick);
        var hash = new XxHash3();
        hash.Append(MemoryMarshal.AsBytes(batch.Units.Span));
        hash.Append(MemoryMarshal.AsBytes(batch.Ticks.Span));
        hash.Append(MemoryMarshal.AsBytes<long>([batch.Watermark ?? long.MinValue, batch.Onsets.Count, .. onsets]));
        return hash.GetCurrentHashAsUInt64();
    }
}
