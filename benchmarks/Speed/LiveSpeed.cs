using System.Diagnostics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>What a subscriber sees of a real server over loopback.</summary>
internal static class LiveSpeed
{
    private static readonly Analysis ResummedOnly = new() { Methods = Methods.Resummed, Intervals = false };

    /// <summary>
    /// Repeats come far faster than in life, so the chain and intervals of earlier ones are always being computed
    /// meanwhile.
    /// </summary>
    public static async Task LatencyAsync(Func<int, Raster> rasters)
    {
        Markdown.Header(
            "End of a repeat to its resummed update",
            "Repeats timed",
            "Median (ms)",
            "99th percentile (ms)"
        );
        foreach (var (units, first, runs) in new[] { (256, 13, 2), (1024, 41, 1) })
        {
            List<double> times = [];
            for (var run = 0; run < runs; run++)
            {
                using var live = await LiveRun.StartAsync(rasters(units), new());
                await (await live.SendUpToEndOfAsync(first - 1))();
                await live.UntilAsync((_, estimate) => estimate.Repeats == first - 1);
                for (var repeat = first; repeat <= 64; repeat++)
                {
                    // Past the evaluation period, and the evaluator's rest.
                    var pause = Task.Delay(TimeSpan.FromMilliseconds(250 + (repeat > first ? times[^1] : 2 * units)));
                    var close = await live.SendUpToEndOfAsync(repeat);
                    await pause;
                    var watch = Stopwatch.StartNew();
                    await Task.WhenAll(close(), live.UntilAsync((_, estimate) => estimate.Repeats == repeat));
                    times.Add(watch.Elapsed.TotalMilliseconds);
                }
            }

            Markdown.Row(
                $"{units} units",
                $"{times.Count}",
                $"{times.Percentile(0.5):0}",
                $"{times.Percentile(0.99):0}"
            );
        }
    }

    /// <summary>First with nothing to start from, and then for further repeats, while their own fits go on.</summary>
    public static async Task AnswersAsync(Func<int, Raster> rasters)
    {
        const int Fitted = 60;

        Markdown.Header(
            "Units",
            "First answer (s)",
            "With the chain (s)",
            "End of a later repeat to its answer (s)",
            "Carried on",
            "Peak (MB)"
        );
        foreach (var units in new[] { 256, 1024, 4096 })
        {
            var raster = rasters(units);
            using var live = await LoadedAsync(raster, Fitted);
            var watch = Stopwatch.StartNew();
            await live.ChangeAsync(new());
            await live.UntilAsync((_, estimate) => estimate.Answer is not null);
            var answered = watch.Elapsed.TotalSeconds;
            await live.UntilAsync((_, estimate) => estimate.Chain is not null);
            var (complete, later) = (watch.Elapsed.TotalSeconds, new List<(double Seconds, bool Carried)>());
            for (var repeat = Fitted + 1; repeat <= raster.Repeats; repeat++)
            {
                // A repeat lasts 20 s. The passes rest for no longer than the last answer took.
                var pause = Task.Delay(TimeSpan.FromSeconds(Math.Min(20, later.LastOrDefault().Seconds + 1)));
                var close = await live.SendUpToEndOfAsync(repeat);
                await pause;
                watch.Restart();
                await close();
                var update = await live.UntilAsync(
                    (_, estimate) => estimate.Repeats == repeat && estimate.Answer is not null
                );
                later.Add((watch.Elapsed.TotalSeconds, update.Estimates[0].Answer.CarriedTrials > 0));
            }

            live.Server.Process.Refresh();
            Markdown.Row(
                $"{units:N0}",
                $"{answered:0.0}",
                $"{complete:0.0}",
                $"{later.Max(each => each.Seconds):0.0} at most",
                $"{later.Count(each => each.Carried)} of {later.Count}",
                $"{live.Server.Process.PeakWorkingSet64 / 1e6:0}"
            );
        }
    }

    public static async Task MemoryAsync()
    {
        Markdown.Header("Server at 1,024 units x 1,500 bins x 128 repeats", "Peak working set (MB)");
        using var live = await LoadedAsync(SpeedCommand.Sample(1024, 1500, 128));
        void Row(string stage)
        {
            live.Server.Process.Refresh();
            Markdown.Row(stage, $"{live.Server.Process.PeakWorkingSet64 / 1e6:0}");
        }

        Row("Ingest and resummed updates");
        await CheckAsync(live);
        Row("With chain, intervals and verdict");
    }

    /// <summary>A server that has all of a raster or its first repeats, and nothing left to compute.</summary>
    public static async Task<LiveRun> LoadedAsync(Raster raster, int? repeats = null)
    {
        repeats ??= raster.Repeats;
        var live = await LiveRun.StartAsync(raster, ResummedOnly);
        await (await live.SendUpToEndOfAsync(repeats.Value))();
        await live.UntilAsync((update, estimate) => estimate.Repeats == repeats && !update.Evaluating);
        return live;
    }

    private static async Task CheckAsync(LiveRun live)
    {
        await live.ChangeAsync(new());
        await live.UntilAsync((_, estimate) => estimate.Chain is not null);
    }
}
