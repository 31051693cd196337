using System.Diagnostics.Metrics;
using Grpc.Core;
using NoiseSynergy.Benchmarks;
using NoiseSynergy.Benchmarks.Reliability;
using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Tests.Streaming;

namespace NoiseSynergy.Tests.Server;

public sealed class LimitTests
{
    [Fact]
    [Category(Needs.Slow)]
    public async Task A_long_run_with_subscribers_that_never_read_ends_with_the_right_counts()
    {
        using var scratch = new Scratch();
        var analysis = new Analysis { Methods = NoiseSynergy.Estimators.Methods.Resummed, Intervals = false };
        await using var soak = await Soak.StartAsync(scratch.Folder, units: 64, analysis);
        for (var trials = 8; trials <= 128; trials += 8)
        {
            await soak.SendUpToAsync(trials).Soon();
            await soak.AllEstimatesAsync().Soon();
        }

        Assert.Empty(await soak.FinishAsync().Soon());
    }

    [Fact]
    [Category(Needs.Slow)]
    public void What_labs_bring_is_within_the_limits()
    {
        using var bench = new Bench();
        bench.Send(
            new()
            {
                Source = "units",
                Sequence = 1,
                Units = [.. Enumerable.Range(0, 8192).Select(unit => (uint)unit)],
                Ticks = new long[8192],
            }
        );
        bench.Send(
            onsets: [.. Enumerable.Range(0, 10_000).Select(repeat => 30L * repeat)],
            spikes: [.. Enumerable.Range(0, 10_000).Select(repeat => 30L * repeat)],
            watermark: 300_005
        );

        Assert.Equal((8192, 10_000), (bench.Raster().Units, bench.Raster().Repeats));
    }

    [Fact]
    public async Task Each_limit_is_refused_by_name()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        static async Task OverLimit(string text, Task call)
        {
            var error = await Assert.ThrowsAsync<RpcException>(() => call);
            Assert.Equal(
                (StatusCode.ResourceExhausted, true),
                (error.StatusCode, error.Status.Detail.Contains(text, StringComparison.Ordinal))
            );
        }

        V1.Batch Spikes(int count, int units) =>
            new()
            {
                Experiment = "run",
                Sequence = 1,
                Units = { Enumerable.Range(0, count).Select(i => (uint)(i % units)) },
                Ticks = { new long[count] },
            };
        await OverLimit("16384 units", rig.SendAsync(Spikes(Limits.Units + 1, int.MaxValue)));
        await OverLimit("1000000 ticks", rig.SendAsync(Spikes(Limits.SpikesPerBatch + 1, 1)));
        await OverLimit(
            "20000 repeats",
            rig.SendAsync(
                new(Spikes(0, 1))
                {
                    Onsets =
                    {
                        Enumerable.Range(0, Limits.RepeatsPerStimulus + 1).Select(tick => new V1.Onset { Tick = tick }),
                    },
                }
            )
        );
        await OverLimit(
            "bins",
            rig.CreateAsync(
                "long",
                new() { ClockRate = 1000, Stimuli = { new V1.Stimulus { Duration = new() { Seconds = 80_000 } } } }
            )
        );

        var subscriptions = Enumerable
            .Range(0, Limits.SubscribersPerExperiment)
            .Select(_ => rig.Server.Hub.All[0].Value.Loaded!.WatchAsync(default).GetAsyncEnumerator())
            .ToList();
        await Task.WhenAll(subscriptions.Select(subscription => subscription.MoveNextAsync().Soon()));
        await OverLimit("256 subscribers", rig.LatestAsync());
        await subscriptions[0].DisposeAsync();
        Assert.Equal(0ul, (await rig.LatestAsync()).Spikes.Binned);

        await Task.WhenAll(
            Enumerable.Range(1, Limits.RunningExperiments - 1).Select(number => rig.CreateAsync($"run {number}"))
        );
        await OverLimit("64 running", rig.CreateAsync("one more"));
    }

    [Fact]
    public async Task Past_the_memory_budget_estimates_stop_recording_goes_on_and_wider_bins_bring_them_back()
    {
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Services = new() { Memory = new(6_000_000) },
            }
        );
        var config = Rig.Config();
        config.Stimuli[0].Duration = new() { Seconds = 1 };
        config.Analysis = new()
        {
            BinWidth = new() { Nanos = 1_000_000 },
            NoIntervals = true,
        };
        var tooLarge = new V1.ExperimentConfig(config)
        {
            Units = { Enumerable.Range(0, 900).Select(unit => new V1.Unit { Number = (uint)unit, Name = $"{unit}" }) },
        };
        Assert.Contains(
            "--memory",
            (await Assert.ThrowsAsync<RpcException>(() => rig.CreateAsync(config: tooLarge))).Status.Detail,
            StringComparison.Ordinal
        );
        Assert.InRange((await rig.CreateAsync(config: config)).EstimatedBytes, 8_000ul, 6_000_000ul);
        Task Send(int repeat, int units) =>
            rig.SendAsync(
                new(Rig.Repeat(repeat))
                {
                    Units = { Enumerable.Range(0, units).Select(unit => (uint)unit) },
                    Ticks = { Enumerable.Repeat(1000L * repeat, units) },
                    Watermark = 1000 * repeat + 1000,
                }
            );
        bool Warns(string code) =>
            rig.Server.Hub.All[0].Value.Loaded!.Latest.Warnings.Any(warning => warning.Code == code);

        await Send(1, 200);
        await Waiting.UntilAsync(() => Warns("evaluation_failed"));
        await Send(2, 900);
        await Send(3, 0);
        var suspended = await rig.LatestAsync();
        Assert.Equal(
            (1130ul, 920ul, "binning_suspended"),
            (suspended.Spikes.Received, suspended.Spikes.Unbinned, suspended.Warnings[0].Code)
        );

        await Tool.RunAsync("adjust", "--to", rig.Address, "--bin", "100ms", "--units", "0,1,2");
        var final = await rig.FinishAsync();
        Assert.Equal(
            (1130ul, 3u, false),
            (final.Spikes.Binned, final.Estimates[0].Repeats, Warns("evaluation_failed") || Warns("binning_suspended"))
        );
    }

    [Fact]
    public async Task Metrics_count_spikes_and_flushes()
    {
        System.Collections.Concurrent.ConcurrentBag<(string Name, double Value)> seen = [];
        using var listener = new MeterListener
        {
            InstrumentPublished = (instrument, own) => own.EnableMeasurementEvents(instrument),
        };
        listener.SetMeasurementEventCallback<long>((instrument, value, _, _) => seen.Add((instrument.Name, value)));
        listener.SetMeasurementEventCallback<double>((instrument, value, _, _) => seen.Add((instrument.Name, value)));
        listener.Start();
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();

        await rig.SendAsync(
            new()
            {
                Experiment = "run",
                Sequence = 1,
                Units = { new uint[7919] },
                Ticks = { new long[7919] },
            }
        );

        Assert.Contains(("noisesynergy.spikes.accepted", 7919), seen);
        Assert.Contains(seen, measurement => measurement is ("noisesynergy.journal.flush.duration", > 0));
    }

    [Fact]
    public async Task A_stop_signal_ends_open_calls_with_a_status_and_exits_cleanly()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs the kill command to send a signal.");
        using var data = new Scratch();
        using var server = await ServerProcess.StartAsync(data.Folder, "--json-logs");
        await server.Client.Service.CreateExperimentAsync(new() { Experiment = "run", Config = Rig.Config() }).Soon();
        using var ingest = server.Client.Service.Ingest();
        await ingest.RequestStream.WriteAsync(Rig.Repeat(1)).Soon();
        await ingest.ResponseStream.MoveNext().Soon();

        // Ctrl-C takes the same path, but a shell makes its background jobs ignore that signal.
        await Child.RunAsync("sh", ["-c", $"kill -TERM {server.Process.Id}"]);

        var error = await Assert.ThrowsAsync<RpcException>(() => ingest.ResponseStream.MoveNext().Soon());
        await server.Process.WaitForExitAsync().Soon();
        Assert.Equal(
            (StatusCode.Unavailable, true, 0),
            (
                error.StatusCode,
                error.Status.Detail.Contains("stopping", StringComparison.Ordinal),
                server.Process.ExitCode
            )
        );
        Assert.Equal(
            10,
            (int)
                (await Tool.RunAsync("inspect", Directory.GetFiles(data.Folder, "*.journal").Single(), "--json")).Json[
                    "spikes"
                ]!
        );
    }
}
