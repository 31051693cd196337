using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks;

/// <summary>Rasters as a rig would send them: at 30 kHz, in 20 ms bins, with repeats back to back.</summary>
internal static class RasterEvents
{
    public const int ClockRate = 30_000;
    public const int BinTicks = 600;

    public static Recording ToRecording(this Raster raster) =>
        new()
        {
            ClockRate = ClockRate,
            Units = [.. Enumerable.Range(0, raster.Units).Select(unit => new Unit($"{unit}"))],
            Stimuli = [new(Stimulus.DefaultName, Duration.FromSeconds(0.02 * raster.Bins))],
            Onsets =
            [
                .. Enumerable
                    .Range(0, raster.Repeats)
                    .Select(repeat => new Onset((long)repeat * raster.Bins * BinTicks)),
            ],
            Spikes = Spikes(raster),
            End = (long)raster.Repeats * raster.Bins * BinTicks,
        };

    private static IEnumerable<Spike> Spikes(Raster raster)
    {
        for (var repeat = 0; repeat < raster.Repeats; repeat++)
        {
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                for (var unit = 0; unit < raster.Units; unit++)
                {
                    for (var spike = 0; spike < raster.Spikes(bin, repeat, unit); spike++)
                    {
                        yield return new(
                            (uint)unit,
                            ((long)repeat * raster.Bins + bin) * BinTicks + (long)unit * BinTicks / raster.Units
                        );
                    }
                }
            }
        }
    }
}
