namespace NoiseSynergy.Recordings.Layouts.OpenEphys;

/// <summary>
/// Open Ephys stamps the samples and edges of all streams in seconds of one clock, or with -1 while a stream is not
/// synchronised.
/// </summary>
internal static class SynchronisedTime
{
    /// <summary>
    /// The stream's nearest sample for each of some rising times. Null for one that the stream's timestamps do not
    /// cover. The stream is read once, and no further than is needed.
    /// </summary>
    public static double?[] ToSamples(
        IEnumerable<double> times,
        IEnumerable<(double Seconds, double Sample)> stream,
        double rate
    )
    {
        using var stamps = stream.Where(stamp => stamp.Seconds >= 0).GetEnumerator();
        var more = stamps.MoveNext();
        var start = more ? stamps.Current.Seconds : double.PositiveInfinity;
        double? ToSample(double time)
        {
            while (more && stamps.Current.Seconds < time)
            {
                more = stamps.MoveNext();
            }

            return more && time >= start
                ? Math.Round(stamps.Current.Sample - (stamps.Current.Seconds - time) * rate)
                : null;
        }

        return [.. times.Select(ToSample)];
    }
}
