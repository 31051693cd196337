using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>Two stimuli of a correlated population, and changes to them whose effect is known.</summary>
internal static class Variants
{
    public const int Bins = 30,
        Repeats = 32,
        Units = 5;

    public static EstimatorOptions EveryMethod { get; } = new() { Methods = MethodTable.All.Flags() };

    public static string[] Names { get; } = ["original", "reordered", "silent", "duplicated", "shuffled", "noise"];

    public static Raster[] Of(string name, int seed = 1)
    {
        Raster[] original =
        [
            .. Enumerable.Range(0, 2).Select(s => Rasters.Random(Bins, Repeats, Units, 2 * seed + s, sharedNoise: 0.9)),
        ];
        Raster[] Each(int units, Func<Raster, int, int, int, bool> fired) =>
            Array.ConvertAll(original, raster =>
                Raster.Create(Bins, Repeats, units, (bin, repeat, unit) => fired(raster, bin, repeat, unit))
            );

        var random = new Random(seed);
        return name switch
        {
            "original" => original,
            "reordered" => [.. Each(Units, (raster, t, r, u) => raster[t, r, (2 * u + 3) % Units]).Reverse()],
            "silent" => Each(Units + 4, (raster, t, r, u) => u >= 4 && raster[t, r, u - 4]),
            "duplicated" => Each(Units + 1, (raster, t, r, u) => raster[t, r, u % Units]),
            "shuffled" => [.. original.Select((raster, s) => CountRasters.Shuffled(raster, 99 + s, Workers.Default))],
            _ => Each(Units, (_, _, _, unit) => random.NextDouble() < 0.05 + 0.08 * unit),
        };
    }
}
