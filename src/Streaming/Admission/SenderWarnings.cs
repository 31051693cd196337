using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>How many faults senders have reported, and the latest few.</summary>
internal sealed record SenderWarnings(long Count, IReadOnlyList<string> Latest)
{
    private const int Kept = 6;

    public SenderWarnings Add(IReadOnlyList<string> texts) =>
        texts.Count == 0 ? this : new(Count + texts.Count, [.. Latest.Concat(texts).TakeLast(Kept)]);

    public IEnumerable<Warning> ToWarnings()
    {
        var earlier =
            Count > Kept ? FormattableString.Invariant($" ({Count - Kept} earlier reports are not shown.)") : "";
        return Latest.Select((text, i) => new Warning("sender", i == 0 ? text + earlier : text));
    }
}
