using NoiseSynergy.Streaming.Admission;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>
/// The stretches of time in which lost batches may have had spikes. A repeat that touches one is not whole.
/// </summary>
internal sealed class Gaps(long allowedLateness)
{
    private readonly List<(long Start, long End)> spans = [];

    /// <summary>
    /// A gap starts at stream time, and has no end until a later batch shows how far the clock has got.
    /// </summary>
    public void Begin(AdmittedBatch batch, long now)
    {
        if (batch.AfterGap && spans is not [.., (_, long.MaxValue)])
        {
            spans.Add((now, long.MaxValue));
        }
    }

    public void Follow(AdmittedBatch batch, long newest)
    {
        if (spans is [.., (var start, long.MaxValue)] && (batch.NewestSpike ?? batch.Watermark) is not null)
        {
            spans[^1] = (start, newest + allowedLateness);
        }
    }

    public IEnumerable<RepeatKey> Spoiled(IEnumerable<Repeat> repeats) =>
        repeats
            .Where(repeat => spans.Exists(span => repeat.End > span.Start && repeat.Onset <= span.End))
            .Select(repeat => repeat.Key);
}
