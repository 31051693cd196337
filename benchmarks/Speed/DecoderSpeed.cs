using System.Text.Json.Nodes;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Populations;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>The decoder beside another on the same rasters: their times, and how far each is from the truth.</summary>
internal static class DecoderSpeed
{
    private const int Seed = 1;

    private static readonly EstimatorOptions Decoder = new() { Methods = Methods.Decoder };
    private static readonly string[] Named = ["moderate", "limited-200", "up-down-60", "blind-256", "movie-retina-160"];

    public static async Task RunAsync(string[]? baseline)
    {
        using var folder = new TemporaryFolder();
        var rings = RingPopulation.Scenarios["moderate"] with { Rings = 256 / RingPopulation.RingSize };
        Markdown.Header(
            "Population",
            "Seconds",
            "Baseline",
            "Ratio",
            "Errors of information and synergy (bits)",
            "The baseline's"
        );
        foreach (
            var population in Named
                .Select(Catalogue.Named)
                .Append(new("moderate, 256 units", 64, random => rings.Model(1000, random)))
        )
        {
            var (raster, truth) = (population.Sample(population.Repeats, Seed), population.Truth(Seed));
            string Errors(double? information, double? synergy) =>
                $"{information - truth.Information:+0.000;-0.000;0} {synergy - truth.NoiseSynergy:+0.000;-0.000;0}";
            var file = RasterFiles.Save(raster, Path.Combine(folder.Path, "raster.npy"));
            var (ours, seconds) = Timing.Of(() => Estimator.Estimate(raster, Decoder).Decoder!);
            var (output, theirSeconds) = baseline is null
                ? ("{}", double.NaN)
                : await Timing.RunAsync([.. baseline, file]);
            var theirs = JsonNode.Parse(output)!;
            Markdown.Row(
                population.Name,
                $"{seconds:0.0}",
                $"{theirSeconds:0.0}",
                $"{theirSeconds / seconds:0.0}",
                Errors(ours.Information.Value, ours.NoiseSynergy.Value),
                Errors((double?)theirs["information"], (double?)theirs["noiseSynergy"])
            );
        }
    }
}
