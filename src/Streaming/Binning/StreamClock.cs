using NoiseSynergy.Streaming.Admission;

namespace NoiseSynergy.Streaming.Binning;

/// <summary>How far the rig's clock has got.</summary>
/// <param name="Now">Stream time: no more spikes are expected before it. It never goes back.</param>
/// <param name="Newest">The furthest that the clock is known to have got.</param>
/// <param name="EndIsKnown">
/// A watermark says where the data ends. The last spike only shows that it went that far.
/// </param>
internal readonly record struct StreamTime(long Now, long Newest, bool EndIsKnown);

/// <summary>Works out stream time from the events alone.</summary>
internal sealed class StreamClock(long allowedLateness)
{
    // Sources that send only onsets are not here: they promise nothing, and hold nothing up.
    private readonly Dictionary<string, long> watermarks = [];
    private long newestSpike = long.MinValue;
    private long newestWatermark = long.MinValue;

    public StreamTime Time { get; private set; } = new(long.MinValue, long.MinValue, EndIsKnown: true);

    public void Advance(AdmittedBatch batch)
    {
        if (batch.Ticks.Length == 0 && batch is { NewestSpike: null, Watermark: null })
        {
            return;
        }

        var watermark = batch.Watermark ?? long.MinValue;
        newestSpike = Math.Max(newestSpike, batch.NewestSpike ?? long.MinValue);
        newestWatermark = Math.Max(newestWatermark, watermark);
        watermarks[batch.Source] = Math.Max(watermarks.GetValueOrDefault(batch.Source, long.MinValue), watermark);

        // All sources must agree on a watermark, but one that has gone quiet can delay a repeat by the lateness at
        // most.
        var newest = Math.Max(newestSpike, newestWatermark);
        var (agreed, overdue) = (
            watermarks.Values.Min(),
            Math.Max(newest, long.MinValue + allowedLateness) - allowedLateness
        );
        Time = new(Math.Max(Time.Now, Math.Max(agreed, overdue)), newest, newestWatermark >= newestSpike);
    }
}
