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

    /// <summary>In turns with the baseline, so that both meet the same load on the machine.</summary>
    public static async Task AgainstBaselineAsync(Func<int, Raster> rasters, string[]? baseline)
    {
        const int Rounds = 3;

        using var folder = new TemporaryFolder();
        List<(string What, double Ours, double? Theirs)> turns = [];
        foreach (var units in Enumerable.Repeat<int[]>([64, 256], Rounds).SelectMany(sizes => sizes))
        {
            var file = RasterFiles.Save(rasters(units), Path.Combine(folder.Path, "raster.npy"));
            var ours = Timing.Warm([rasters(units)], Resummed);
            var theirs = baseline is null
                ? null
                : (double?)JsonNode.Parse((await Timing.RunAsync([.. baseline, file, "--time"])).Output)!["seconds"];
            turns.Add(($"Resummed estimate, warm, {units} units", ours, theirs));
            if (units == 256)
            {
                var whole = await Timing.RunAsync([ServerProcess.Dotnet, ServerProcess.Tool, "analyze", file]);
                turns.Add(($"Whole analyze, {units} units", whole.Seconds, theirs));
                whole = await Timing.RunAsync([ServerProcess.Dotnet, ServerProcess.Tool, "analyze", file, "--json"]);
                turns.Add(("The same with --json", whole.Seconds, theirs));
            }
        }

        turns.Add(("Resummed estimate, 4,096 units", Timing.Warm([rasters(4096)], Resummed), null));
        Markdown.Header("What", "Seconds", "Baseline", "Ratio in each turn");
        foreach (var alike in turns.GroupBy(turn => turn.What))
        {
            Markdown.Row(
                alike.Key,
                $"{alike.Select(turn => turn.Ours).Percentile(0.5):0.000}",
                $"{alike.Average(turn => turn.Theirs):0.0}",
                string.Join(" ", alike.Select(turn => $"{turn.Theirs / turn.Ours:0.##}"))
            );
        }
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
            var evaluator = new Evaluator();
            var updates = Enumerable
                .Range(repeats - Timed, Timed + 1)
                .Select(count => Timing.Of(() => evaluator.Estimate(byRepeats[count], Kind.Quick)))
                .ToArray();
            var responses = Selection.All(byRepeats[repeats]).First().ToResponses();
            var fresh = Enumerable
                .Range(0, 5)
                .Select(_ => Timing.Of(() => Estimator.Estimate(responses.Rasters, Resummed)).Seconds)
                .Percentile(0.5);
            var (exact, running) = (
                Estimator.Estimate(responses.Rasters, Resummed with { Intervals = true }).Resummed!,
                updates[^1].Result.Resummed!
            );
            var off = Quantity.Both.Max(quantity =>
                Math.Abs(quantity.Of(running).Value - quantity.Of(exact).Value) / quantity.Of(exact).HalfWidth
            );
            var median = updates.TakeLast(Timed / 4).Select(update => update.Seconds).Percentile(0.5);
            first ??= median;
            Markdown.Row(
                $"{repeats}",
                $"{1000 * median:0}",
                $"{median / first:0.0}",
                $"{1000 * fresh:0}",
                $"{off:0.00}"
            );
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
                counts && options != Decoder ? "" : $"{Timing.Warm(rasters, options):0.00}";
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
}
