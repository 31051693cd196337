using System.CommandLine;
using Grpc.Core;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Client;
using NoiseSynergy.Grpc;
using NoiseSynergy.Server;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks.Reliability;

/// <summary>A long run at full speed over loopback, with many subscribers, a fifth of which never read.</summary>
internal static class Soak
{
    private const int Units = 512;
    private const int BinsPerSecond = 50;
    private const int Subscribers = 50;
    private const int RepeatSeconds = 10,
        StimulusSeconds = 8;
    private const int SpikesPerUnitAndSecond = 5;

    public static Command Command()
    {
        var command = new Command(
            "soak",
            "Simulated hours of 512 units with 50 subscribers. Exits with 1 if a count is wrong."
        );
        var hours = OptionTypes.Whole("--hours", "[default: 8]", 1, 48).On(command);
        command.SetAction(
            async (given, _) =>
            {
                Markdown.Header("Simulated hours", "Spikes", "Raster (MB)", "Live heap (MB)", "Heap less raster (MB)");
                var repeats = (given.GetValue(hours) ?? 8) * 3600 / RepeatSeconds;
                var result = await RunAsync(Units, repeats, 3600 / RepeatSeconds, (done, spikes) =>
                {
                    var raster = MemoryBudget.Stored(Units, StimulusSeconds * BinsPerSecond, done) / 1e6;
                    var heap = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
                    Markdown.Row(
                        $"{done * RepeatSeconds / 3600}",
                        $"{spikes:N0}",
                        $"{raster:0}",
                        $"{heap:0}",
                        $"{heap - raster:0}"
                    );
                });
                var right = result.Final.Spikes.Equals(result.Expected) && result.Final.Estimates[0].Repeats == repeats;
                Console.WriteLine(
                    $"\nCounts are {(right ? "right" : "**wrong**")}. "
                        + $"{result.ReadersWithFinal} of {result.Readers} reading subscribers got the final update."
                );
                return right && result.ReadersWithFinal == result.Readers ? 0 : 1;
            }
        );
        return command;
    }

    /// <summary>
    /// Every so many repeats it waits for the estimates to catch up, and calls <paramref name="atRest"/> with the
    /// repeats and spikes so far.
    /// </summary>
    public static async Task<Result> RunAsync(
        int units,
        int repeats,
        int repeatsBetweenRests,
        Action<int, ulong> atRest
    )
    {
        using var data = new TemporaryFolder();
        await using var server = await ExperimentServer.StartAsync(
            new(data.Path) { GrpcPort = 0, HttpPort = 0 },
            CancellationToken.None
        );
        using NoiseSynergyClient sender = new(server.GrpcAddress),
            readers = new(server.GrpcAddress),
            frozen = new(server.GrpcAddress);
        var config = new ExperimentConfig
        {
            ClockRate = RasterEvents.ClockRate,
            Stimuli = [new("movie", Duration.FromSeconds(StimulusSeconds))],
            Analysis = new() { Methods = Estimators.Methods.Resummed, Intervals = false },
        };
        await sender.Service.CreateExperimentAsync(new() { Experiment = "run", Config = config.ToMessage() });
        var subscribe = new V1.SubscribeRequest { Experiment = "run" };
        Task<V1.Update> ReadToEndAsync() =>
            readers.Service.Subscribe(subscribe).ResponseStream.ReadAllAsync().LastAsync().AsTask();
        var neverRead = Enumerable.Range(0, Subscribers / 5).Select(_ => frozen.Service.Subscribe(subscribe)).ToList();
        var reading = Enumerable.Range(0, Subscribers - neverRead.Count).Select(_ => ReadToEndAsync()).ToArray();

        var (expected, random) = (new V1.SpikeCounts(), new Random(1));
        var experiment = await server.Hub.GetAsync("run", CancellationToken.None);
        for (var first = 0; first < repeats; first += repeatsBetweenRests)
        {
            using var call = sender.Service.Ingest();
            var acknowledging = call.ResponseStream.ReadAllAsync().CountAsync();
            var last = Math.Min(repeats, first + repeatsBetweenRests);
            for (var second = first * RepeatSeconds; second < last * RepeatSeconds; second++)
            {
                await call.RequestStream.WriteAsync(Second(second, units, random, expected));
            }

            await call.RequestStream.CompleteAsync();
            await acknowledging;
            await experiment.WatchAsync(CancellationToken.None).FirstAsync(update => !update.Evaluating);
            atRest(last, expected.Received);
        }

        var final = await sender.Service.FinishExperimentAsync(new() { Experiment = "run" });
        var finals = await Task.WhenAll(reading);
        neverRead.ForEach(call => call.Dispose());
        return new(final, expected, reading.Length, finals.Count(update => update.Final));
    }

    private static V1.Batch Second(int second, int units, Random random, V1.SpikeCounts expected)
    {
        var (start, spikes) = ((long)second * RasterEvents.ClockRate, units * SpikesPerUnitAndSecond);
        var batch = new V1.Batch
        {
            Experiment = "run",
            Sequence = (ulong)second + 1,
            Watermark = start + RasterEvents.ClockRate,
        };
        batch.Onsets.Add(second % RepeatSeconds == 0 ? [new V1.Onset { Tick = start }] : []);
        for (var i = 0; i < spikes; i++)
        {
            batch.Units.Add((uint)random.Next(units));
            batch.Ticks.Add(start + (long)i * RasterEvents.ClockRate / spikes);
        }

        expected.Received += (ulong)spikes;
        var shown = second % RepeatSeconds < StimulusSeconds;
        expected.Binned += shown ? (ulong)spikes : 0;
        expected.Outside += shown ? 0 : (ulong)spikes;
        return batch;
    }

    internal sealed record Result(V1.Update Final, V1.SpikeCounts Expected, int Readers, int ReadersWithFinal);
}
