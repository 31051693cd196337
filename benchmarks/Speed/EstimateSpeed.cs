using System.Diagnostics;
using System.Text.Json.Nodes;
using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Streaming.Evaluation;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>Estimates by themselves, with no server.</summary>
internal static class EstimateSpeed
{
    private static readonly EstimatorOptions Decoder = new() { Methods = Methods.Decoder };
    private static readonly EstimatorOptions Resummed = new() { Methods = Methods.Resummed, Intervals = false };

    public static async Task AgainstBaselineAsync(Func<int, Raster> rasters, string[]? baseline, string[]? decoder)
    {
        using var folder = new TemporaryFolder();
        var file = Path.Combine(folder.Path, "raster.npy");
        static void Row(string what, double ours, double? theirs) =>
            Markdown.Row(what, $"{ours:0.000}", $"{theirs:0.0}", $"{theirs / ours:0.##}");
        async Task<double> TimeAsync(string[] command)
        {
            var watch = Stopwatch.StartNew();
            await RunAsync(command[0], [.. command[1..], file]);
            return watch.Elapsed.TotalSeconds;
        }

        Markdown.Header("What", "Seconds", "Baseline", "Ratio");
        double? resummed = null;
        foreach (var raster in new[] { rasters(64), rasters(256) })
        {
            RasterFiles.Save(raster, file);
            resummed = baseline is null
                ? null
                : (double?)JsonNode.Parse(await RunAsync(baseline[0], [.. baseline[1..], file, "--time"]))!["seconds"];
            Row($"Resummed estimate, warm, {raster.Units} units", Warm([raster], Resummed), resummed);
        }

        Row(
            "Whole analyze, 256 units",
            await TimeAsync([ServerProcess.Dotnet, ServerProcess.Tool, "analyze"]),
            resummed
        );
        Row("Decoder, 256 units", Warm([rasters(256)], Decoder), decoder is null ? null : await TimeAsync(decoder));
        Row("Resummed estimate, 4,096 units", Warm([rasters(4096)], Resummed), null);
    }

    /// <summary>The live resummed update as the repeats grow, beside a fresh estimate.</summary>
    public static async Task RepeatsAsync()
    {
        const int Timed = 40;

        var byRepeats = await SpeedCommand.Sample(128, repeats: 1024).ToRecording().InputsByRepeatsAsync(new());
        Markdown.Header(
            "Repeats of 128 units",
            "Update (ms)",
            "Times the first",
            "Afresh (ms)",
            "Difference / half-width"
        );
        double? first = null;
        // Just below a power of two the slices are largest and stalest.
        foreach (var repeats in new[] { 64, 255, 1023 })
        {
            var evaluator = Evaluations.NewEvaluator();
            var updates = Enumerable
                .Range(repeats - Timed, Timed + 1)
                .Select(count => Time(() => evaluator.Quick(byRepeats[count], default)))
                .ToArray();
            var responses = Selection.All(byRepeats[repeats]).First().ToResponses();
            var fresh = Enumerable
                .Range(0, 5)
                .Select(_ => Time(() => Estimator.Estimate(responses.Rasters, Resummed)).Milliseconds)
                .Percentile(0.5);
            var (exact, running) = (
                Estimator.Estimate(responses.Rasters, Resummed with { Intervals = true }).Resummed!,
                updates[^1].Result.Estimates[0].Estimate.Resummed!
            );
            var off = Quantity.Both.Max(quantity =>
                Math.Abs(quantity.Of(running).Value - quantity.Of(exact).Value) / quantity.Of(exact).HalfWidth
            );
            var median = updates.TakeLast(Timed / 4).Select(update => update.Milliseconds).Percentile(0.5);
            first ??= median;
            Markdown.Row($"{repeats}", $"{median:0}", $"{median / first:0.0}", $"{fresh:0}", $"{off:0.00}");
        }
    }

    /// <summary>Ten times the usual size in each direction, for responses of 0 or 1 and for counts.</summary>
    public static void Scaling()
    {
        Markdown.Header(
            "Response",
            "Units",
            "Bins",
            "Repeats",
            "Stimuli",
            "Resummed (s)",
            "Chain (s)",
            "Answer (s)",
            "Peak (MB)"
        );
        (int Units, int Bins, int Repeats, int Stimuli)[] shapes =
        [
            (128, 1000, 64, 1),
            (1280, 1000, 64, 1),
            (128, 10_000, 64, 1),
            (128, 1000, 640, 1),
            (128, 1000, 64, 10),
        ];
        var cases = shapes.Select(shape => (false, shape)).Concat(shapes.Select(shape => (true, shape)));
        foreach (var (counts, (units, bins, repeats, stimuli)) in cases)
        {
            // A count is the sum of three repeats. Each stimulus has a repeat more than the last, as in life.
            var layers = counts ? 3 : 1;
            var all = SpeedCommand.Sample(units, bins * stimuli, (repeats + stimuli) * layers);
            int Spikes(int bin, int repeat, int unit) =>
                Enumerable.Range(repeat * layers, layers).Sum(layer => all.Spikes(bin, layer, unit));
            Raster[] rasters =
            [
                .. Enumerable
                    .Range(0, stimuli)
                    .Select(s =>
                        counts
                            ? Raster.CreateCounts(bins, repeats + s, units, (bin, repeat, unit) =>
                                Spikes(s * bins + bin, repeat, unit)
                            )
                            : Raster.Create(bins, repeats + s, units, (bin, repeat, unit) =>
                                all[s * bins + bin, repeat, unit]
                            )
                    ),
            ];
            using var memory = new PeakMemory();
            string Timed(EstimatorOptions options) =>
                counts && options != Decoder ? "" : $"{Warm(rasters, options):0.00}";
            Markdown.Row(
                counts ? "Counts" : "0 or 1",
                $"{units:N0}",
                $"{bins:N0}",
                $"{repeats}",
                $"{stimuli}",
                Timed(Resummed),
                Timed(Resummed with { Methods = Methods.Chain }),
                Timed(Decoder),
                $"{memory.Bytes / 1e6:0}"
            );
        }
    }

    private static (T Result, double Milliseconds) Time<T>(Func<T> compute)
    {
        var watch = Stopwatch.StartNew();
        return (compute(), watch.Elapsed.TotalMilliseconds);
    }

    // The median of the later half of as many runs as fit in three seconds.
    private static double Warm(Raster[] rasters, EstimatorOptions options)
    {
        List<double> runs = [];
        while (runs.Sum() < 3)
        {
            var watch = Stopwatch.StartNew();
            Estimator.Estimate(rasters, options);
            runs.Add(watch.Elapsed.TotalSeconds);
        }

        return runs.Skip(runs.Count / 2).Percentile(0.5);
    }

    private static async Task<string> RunAsync(string program, string[] arguments)
    {
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        )!;
        var (output, error) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? await output
            : throw new InvalidOperationException($"{program} failed: {await error}");
    }
}
