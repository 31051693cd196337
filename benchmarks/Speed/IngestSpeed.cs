using System.Diagnostics;
using Grpc.Core;
using NoiseSynergy.Client;
using NoiseSynergy.Estimators;
using NoiseSynergy.Grpc;
using NoiseSynergy.Server;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks.Speed;

/// <summary>
/// Ingest over loopback with the journal on: 1,024 units, and 100,000 spikes in each second of the rig's time.
/// </summary>
internal static class IngestSpeed
{
    private const int Units = 1024;
    private const int SpikesPerSecond = 100_000;

    // Estimates are left until the end, so that this measures ingest and not what is left of the cores.
    private static readonly V1.ExperimentConfig Config = new ExperimentConfig
    {
        ClockRate = RasterEvents.ClockRate,
        Stimuli = [new("movie", Duration.FromSeconds(20))],
        EvaluationPeriod = Limits.LongestDuration,
    }.ToMessage();

    public static async Task ThroughputAsync()
    {
        const int SpikesPerBatch = 5000,
            Rounds = 7,
            WarmUpRounds = 2;
        V1.Batch[] batches = [.. Batches(SpikesPerBatch).Take(6000)];
        using var data = new TemporaryFolder();
        using var real = await ServerProcess.StartAsync(data.Path);
        using var discarding = await ServerProcess.StartAsync([
            typeof(IngestSpeed).Assembly.Location,
            DiscardingServer.Name,
        ]);
        List<(double Real, double Discarding)> rounds = [];
        while (rounds.Count < Rounds)
        {
            var rate = await RateAsync(real.Client, batches, $"round {rounds.Count}");
            rounds.Add((rate, await RateAsync(discarding.Client, batches, "")));
        }

        var ours = rounds.Skip(WarmUpRounds).Select(round => round.Real).Percentile(0.5);
        var theirs = rounds.Skip(WarmUpRounds).Select(round => round.Discarding).Percentile(0.5);
        Markdown.Header(
            "Ingest (million spikes/s)",
            "Discarding service",
            "Ratio",
            "Bytes allocated for each further spike"
        );
        Markdown.Row(
            $"{ours / 1e6:0.0}",
            $"{theirs / 1e6:0.0}",
            $"{ours / theirs:0.00}",
            $"{await AllocationAsync():0.00}"
        );
    }

    public static async Task AcknowledgementsAsync(Raster evaluated)
    {
        const int BatchesPerSecond = 100,
            Seconds = 20;
        using var live = await LiveSpeed.LoadedAsync(evaluated);
        var service = live.Server.Client.Service;
        await service.CreateExperimentAsync(new() { Experiment = "rig", Config = Config });
        using var call = service.Ingest();
        var (clock, sent, waits) = (Stopwatch.StartNew(), new double[BatchesPerSecond * Seconds], new List<double>());
        var listening = Task.Run(async () =>
        {
            await foreach (var ack in call.ResponseStream.ReadAllAsync())
            {
                waits.Add(clock.Elapsed.TotalMilliseconds - sent[ack.Sequence - 1]);
            }
        });
        foreach (var (i, batch) in Batches(SpikesPerSecond / BatchesPerSecond).Take(sent.Length).Index())
        {
            // Each change starts the other experiment's estimates afresh, so all cores stay busy.
            _ = i % (2 * BatchesPerSecond) == 0 ? live.ChangeAsync(new() { Shrinkage = 0.1 + 1e-5 * i }) : null;
            var early = (double)i / BatchesPerSecond - clock.Elapsed.TotalSeconds;
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, early)));
            (batch.Experiment, sent[i]) = ("rig", clock.Elapsed.TotalMilliseconds);
            await call.RequestStream.WriteAsync(batch);
        }

        await call.RequestStream.CompleteAsync();
        await listening;
        Markdown.Header(
            "Acknowledgements at 100,000 spikes/s while evaluating",
            "Median (ms)",
            "99th percentile (ms)",
            "Longest (ms)"
        );
        Markdown.Row(
            $"{waits.Count}",
            $"{waits.Percentile(0.5):0.0}",
            $"{waits.Percentile(0.99):0.0}",
            $"{waits.Max():0.0}"
        );
    }

    private static IEnumerable<V1.Batch> Batches(int spikes, int spikesPerSecond = SpikesPerSecond)
    {
        var random = new Random(1);
        for (var (sequence, spike) = (1UL, 0L); ; sequence++)
        {
            long Tick(long index) => index * RasterEvents.ClockRate / spikesPerSecond;
            var batch = new V1.Batch { Sequence = sequence, Watermark = Tick(spike + spikes) };
            batch.Onsets.Add(spike % (20L * spikesPerSecond) == 0 ? [new V1.Onset { Tick = Tick(spike) }] : []);
            for (var i = 0; i < spikes; i++)
            {
                batch.Units.Add((uint)random.Next(Units));
                batch.Ticks.Add(Tick(spike++));
            }

            yield return batch;
        }
    }

    private static async Task<double> RateAsync(NoiseSynergyClient client, V1.Batch[] batches, string experiment)
    {
        if (experiment.Length > 0)
        {
            var create = new V1.CreateExperimentRequest
            {
                Experiment = experiment,
                Config = Config,
                ExistOk = true,
            };
            await client.Service.CreateExperimentAsync(create);
        }

        var watch = Stopwatch.StartNew();
        using var call = client.Service.Ingest();
        var acknowledging = call.ResponseStream.ReadAllAsync().CountAsync();
        foreach (var batch in batches)
        {
            batch.Experiment = experiment;
            await call.RequestStream.WriteAsync(batch);
        }

        await call.RequestStream.CompleteAsync();
        return await acknowledging * (double)batches[0].Ticks.Count / watch.Elapsed.TotalSeconds;
    }

    // The same batches and repeats with few spikes and with many, in this process so that allocations can be counted.
    private static async Task<double> AllocationAsync()
    {
        const int Count = 4000,
            Few = 500,
            Many = 5000;
        using var data = new TemporaryFolder();
        await using var server = await ExperimentServer.StartAsync(
            new(data.Path) { GrpcPort = 0, HttpPort = 0 },
            CancellationToken.None
        );
        using var client = new NoiseSynergyClient(server.GrpcAddress);
        async Task<long> BytesAsync(int spikes)
        {
            V1.Batch[] batches = [.. Batches(spikes, 20 * spikes).Take(2 * Count)];
            await RateAsync(client, batches[..Count], $"{spikes}");
            var before = GC.GetTotalAllocatedBytes(precise: true);
            await RateAsync(client, batches[Count..], $"{spikes}");
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }

        var few = await BytesAsync(Few);
        return (await BytesAsync(Many) - few) / ((double)Count * (Many - Few));
    }
}
