using System.Diagnostics;
using System.Text.Json.Nodes;
using NoiseSynergy.Benchmarks.Validation;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Streaming.Evaluation;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>The corrected resummed estimate by itself.</summary>
internal static class EstimateSpeed
{
    private static readonly int[] Sizes = [64, 256, 1024];
    private static readonly EstimatorOptions Resummed = new() { Methods = Methods.Resummed, Intervals = false };

    public static async Task AgainstBaselineAsync(Func<int, Raster> rasters, string[]? baseline)
    {
        using var folder = new TemporaryFolder();
        var file = Path.Combine(folder.Path, "raster.npy");
        async Task RowAsync(string what, double seconds)
        {
            var theirs = baseline is null
                ? null
                : (double?)JsonNode.Parse(await RunAsync(baseline[0], [.. baseline[1..], file, "--time"]))!["seconds"];
            Markdown.Row(what, $"{seconds:0.000}", $"{theirs:0.0}", $"{theirs / seconds:0}");
        }

        Markdown.Header("What", "Seconds", "Baseline", "Ratio");
        foreach (var raster in Sizes.Select(rasters))
        {
            RasterFiles.Save(raster, raster.Bins, file);
            await RowAsync($"Resummed estimate, warm, {raster.Units} units", Warm(raster, Resummed));
        }

        RasterFiles.Save(rasters(1024), 200, file);
        List<double> runs = [];
        while (runs.Count < 5)
        {
            var watch = Stopwatch.StartNew();
            await RunAsync(
                ServerProcess.Dotnet,
                [ServerProcess.Tool, "analyze", file, "--methods", "resummed", "--no-intervals", "--json"]
            );
            runs.Add(watch.Elapsed.TotalSeconds);
        }

        await RowAsync("Whole process, 1,024 units x 200 bins", runs.Percentile(0.5));
    }

    /// <summary>The live resummed update as the repeats grow, beside a fresh estimate.</summary>
    public static async Task RepeatsAsync()
    {
        const int Timed = 40;

        var inputs = await SpeedCommand.Sample(128, repeats: 1024).ToRecording().InputsAsync(new());
        var byRepeats = inputs
            .DistinctBy(input => input.Data.Stimuli[0].Repeats.Count)
            .ToDictionary(input => input.Data.Stimuli[0].Repeats.Count);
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

    public static void Scaling()
    {
        Markdown.Header("Units", "Bins", "Repeats", "Resummed (s)", "Times the first", "Chain (s)", "Times the first");
        (double Resummed, double Chain)? first = null;
        (int Units, int Bins, int Repeats)[] shapes =
        [
            (256, 1000, 64),
            (256, 10_000, 64),
            (256, 1000, 640),
            (1024, 1000, 64),
            (4096, 1000, 64),
        ];
        foreach (var (units, bins, repeats) in shapes)
        {
            var raster = SpeedCommand.Sample(units, bins, repeats);
            var (resummed, chain) = (Warm(raster, Resummed), Warm(raster, Resummed with { Methods = Methods.Chain }));
            first ??= (resummed, chain);
            Markdown.Row(
                $"{units:N0}",
                $"{bins:N0}",
                $"{repeats}",
                $"{resummed:0.00}",
                $"{resummed / first.Value.Resummed:0.0}",
                $"{chain:0.00}",
                $"{chain / first.Value.Chain:0.0}"
            );
        }
    }

    private static (T Result, double Milliseconds) Time<T>(Func<T> compute)
    {
        var watch = Stopwatch.StartNew();
        return (compute(), watch.Elapsed.TotalMilliseconds);
    }

    // The median of the later half of as many runs as fit in three seconds.
    private static double Warm(Raster raster, EstimatorOptions options)
    {
        List<double> runs = [];
        while (runs.Sum() < 3)
        {
            var watch = Stopwatch.StartNew();
            Estimator.Estimate(raster, options);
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
