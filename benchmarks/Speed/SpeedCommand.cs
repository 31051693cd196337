using System.CommandLine;
using System.Runtime.InteropServices;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>The end-to-end figures.</summary>
internal static class SpeedCommand
{
    public static Command Create()
    {
        var command = new Command(
            "speed",
            "Estimates against a baseline, latency, ingest, memory and scaling. All of it takes about 45 minutes."
        );
        var only = OptionTypes
            .List(
                "--only",
                "Some of estimates, decoder, peaks, repeats, carried, latency, answers, ingest, acks, "
                    + "memory and scaling."
            )
            .On(command);
        var baseline = OptionTypes
            .List(
                "--baseline",
                "A program and its first arguments, such as python3,reference.py. "
                    + "Given RASTER.npy --time, it prints JSON with \"seconds\"."
            )
            .On(command);
        var decoder = OptionTypes
            .List(
                "--decoder-baseline",
                "The same for another decoder. Given RASTER.npy, it prints JSON with \"information\" "
                    + "and \"noiseSynergy\" in bits."
            )
            .On(command);
        var folder = new Option<string>("--from")
        {
            Description =
                "Use another generator's rasters: a folder with speed-64.npy, speed-256.npy and speed-1024.npy.",
        }.On(command);
        command.SetAction(
            async (given, _) =>
            {
                Dictionary<int, Raster> made = [];
                Raster Make(int units) =>
                    given.GetValue(folder) is { } path && units <= 1024
                        ? RasterFiles.Load(Path.Combine(path, $"speed-{units}.npy"))
                        : Sample(units);
                Raster Of(int units) => made.GetValueOrDefault(units) ?? (made[units] = Make(units));
                (string Name, Func<Task> Run)[] parts =
                [
                    ("estimates", () => EstimateSpeed.AgainstBaselineAsync(Of, given.GetList(baseline))),
                    ("decoder", () => DecoderSpeed.RunAsync(given.GetList(decoder))),
                    ("peaks", () => Task.Run(Peaks.Print, CancellationToken.None)),
                    ("repeats", EstimateSpeed.RepeatsAsync),
                    ("carried", CarriedSpeed.RunAsync),
                    ("latency", () => LiveSpeed.LatencyAsync(Of)),
                    ("answers", () => LiveSpeed.AnswersAsync(Of)),
                    ("ingest", IngestSpeed.ThroughputAsync),
                    ("acks", () => IngestSpeed.AcknowledgementsAsync(Of(256))),
                    ("memory", LiveSpeed.MemoryAsync),
                    ("scaling", () => Task.Run(EstimateSpeed.Scaling, CancellationToken.None)),
                ];
                Console.WriteLine(
                    $"{Environment.ProcessorCount} cores, {System.Numerics.Vector<byte>.Count * 8}-bit "
                        + $"vectors, {RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}"
                );
                foreach (var (_, run) in parts.Where(part => given.GetList(only)?.Contains(part.Name) ?? true))
                {
                    await run();
                }
            }
        );
        return command;
    }

    /// <summary>The `moderate` scenario at any size. Units fire in about 8% of bins.</summary>
    public static Raster Sample(int units, int bins = 1000, int repeats = 64)
    {
        var population = RingPopulation.Scenarios["moderate"] with { Rings = units / RingPopulation.RingSize };
        return population.Sample(bins, repeats, seed: 1);
    }

    public static double Percentile(this IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values.Order()];
        return sorted[(int)Math.Ceiling(share * sorted.Length) - 1];
    }
}
