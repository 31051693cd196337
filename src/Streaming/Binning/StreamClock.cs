namespace NoiseSynergy.Streaming.Binning;

/// <summary>Works out, from the events alone, the tick before which no more spikes are expected.</summary>
internal sealed class StreamClock(long allowedLateness)
{
    // Sources that send only onsets are not here: they promise nothing, and hold nothing up.
    private readonly Dictionary<string, long> watermarks = [];
    private long newestSpike = long.MinValue;
    private long newestWatermark = long.MinValue;

    /// <summary>Stream time. It never goes back.</summary>
    public long Now { get; private set; } = long.MinValue;

    /// <summary>The furthest that the rig's clock is known to have got.</summary>
    public long Newest => Math.Max(newestSpike, newestWatermark);

    /// <summary>
    /// Whether a watermark says where the data ends. The last spike only shows that it went at least that far.
    /// </summary>
    public bool EndIsKnown => newestWatermark >= newestSpike;

    public void Advance(Admission.AdmittedBatch batch)
    {
        if (batch.Ticks.Length == 0 && batch is { NewestSpike: null, Watermark: null })
        {
            return;
        }

        var (source, watermark) = (batch.Source, batch.Watermark);
        newestSpike = Math.Max(newestSpike, batch.NewestSpike ?? long.MinValue);
        newestWatermark = Math.Max(newestWatermark, watermark ?? long.MinValue);
        watermarks[source] = Math.Max(watermarks.GetValueOrDefault(source, long.MinValue), watermark ?? long.MinValue);

        // All sources must agree on a watermark, but one that has gone quiet can delay a repeat by the lateness at
        // most.
        Now = Math.Max(
            Now,
            Math.Max(watermarks.Values.Min(), Math.Max(Newest, long.MinValue + allowedLateness) - allowedLateness)
        );
    }
}
