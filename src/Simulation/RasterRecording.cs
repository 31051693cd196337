using System.Globalization;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Simulation;

/// <summary>Plays a raster as events: repeats back to back, and each spike in the middle of its bin.</summary>
internal static class RasterRecording
{
    public static Recording ToRecording(this Raster raster, Duration bin)
    {
        var period = raster.Bins * bin.Nanoseconds;
        return new()
        {
            Units = [.. Enumerable.Range(0, raster.Units).Select(unit => new Unit(unit.ToString(CultureInfo.InvariantCulture)))],
            Stimuli = [new(Stimulus.DefaultName, new(period))],
            Onsets = [.. Enumerable.Range(0, raster.Repeats).Select(repeat => new Onset(repeat * period))],
            Spikes = Spikes(raster, bin.Nanoseconds),
            End = raster.Repeats * period,
        };
    }

    private static IEnumerable<Spike> Spikes(Raster raster, long width)
    {
        for (var repeat = 0; repeat < raster.Repeats; repeat++)
        {
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                for (var unit = 0; unit < raster.Units; unit++)
                {
                    if (raster[bin, repeat, unit])
                    {
                        yield return new((uint)unit, ((long)repeat * raster.Bins + bin) * width + width / 2);
                    }
                }
            }
        }
    }
}
