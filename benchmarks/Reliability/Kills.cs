using System.CommandLine;
using Grpc.Core;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Grpc;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Benchmarks.Reliability;

/// <summary>Kills the real server again and again in the middle of a replay, with batches in flight.</summary>
internal static class Kills
{
    // Fewer than the bins of a repeat, so that the recording outlasts the kills.
    private const int BatchesPerLife = 150;

    // A random spin after an acknowledgement makes the kill land in any phase of a write.
    private const int MostSpins = 20_000;

    public static Command Command()
    {
        var command = new Command(
            "kills",
            "Kill the server during a replay, and check that nothing acknowledged is lost. Exits with 1 if anything is."
        );
        var count = OptionTypes.Whole("--count", "[default: 100]", 1).On(command);
        command.SetAction(
            async (given, _) =>
            {
                var result = await RunAsync(given.GetValue(count) ?? 100, seed: 1);
                var equal =
                    result.Disturbed.Estimates.Equals(result.Undisturbed.Estimates)
                    && result.Disturbed.Spikes.Equals(result.Undisturbed.Spikes);
                Markdown.Header(
                    "Kills",
                    "With unacknowledged batches on disk",
                    "Acknowledged batches lost",
                    "Spikes",
                    "Final estimate and counts"
                );
                Markdown.Row(
                    $"{result.Kills}",
                    $"{result.StoredButUnacknowledged}",
                    $"{result.AcknowledgedButLost}",
                    $"{result.Disturbed.Spikes.Received}",
                    equal ? "identical" : "**different**"
                );
                return equal && result.AcknowledgedButLost == 0 ? 0 : 1;
            }
        );
        return command;
    }

    public static async Task<Result> RunAsync(int kills, int seed)
    {
        // A batch for each bin. Every life has far more left to send than it lives to.
        var recording = RingPopulation.Scenarios["moderate"].Sample(200, Math.Max(12, 2 * kills), seed).ToRecording();
        var config = recording.ToConfig(new() { Intervals = false }).ToMessage();
        V1.Batch[] batches = [.. recording.Batches(RasterEvents.BinTicks).Select(batch => batch.ToMessage("run"))];
        var create = new V1.CreateExperimentRequest
        {
            Experiment = "run",
            Config = config,
            ExistOk = true,
        };
        using TemporaryFolder disturbed = new(),
            undisturbed = new();
        var (random, acknowledged, lost, unacknowledged, killed) = (new Random(seed), 0, 0, 0, 0);
        for (var life = 0; ; life++)
        {
            using var server = await ServerProcess.StartAsync(disturbed.Path);
            var experiment = await server.Client.Service.CreateExperimentAsync(create);
            var stored = (int)(experiment.Sources.SingleOrDefault()?.LastSequence ?? 0);
            lost += Math.Max(0, acknowledged - stored);
            unacknowledged += stored > acknowledged ? 1 : 0;

            // The sender resumes from what it knows, so whatever was stored but not acknowledged is sent twice.
            var resumeAfter = Math.Min(acknowledged, stored);
            int? killAfter = life < kills ? random.Next(BatchesPerLife) : null;
            acknowledged = await SendAsync(server, batches, resumeAfter, killAfter, random.Next(MostSpins));
            killed += acknowledged < batches.Length ? 1 : 0;
            if (life == kills)
            {
                using var calm = await ServerProcess.StartAsync(undisturbed.Path);
                await calm.Client.Service.CreateExperimentAsync(create);
                await SendAsync(calm, batches, 0, null, 0);
                return new(killed, unacknowledged, lost, await FinishAsync(server), await FinishAsync(calm));
            }
        }
    }

    private static async Task<V1.Update> FinishAsync(ServerProcess server) =>
        await server.Client.Service.FinishExperimentAsync(new() { Experiment = "run" });

    /// <summary>Returns the last sequence number that was acknowledged.</summary>
    private static async Task<int> SendAsync(
        ServerProcess server,
        V1.Batch[] batches,
        int acknowledged,
        int? killAfter,
        int spins
    )
    {
        using var call = server.Client.Service.Ingest();
        var first = acknowledged;
        var writing = Task.Run(async () =>
        {
            foreach (var batch in batches.Skip(first))
            {
                await call.RequestStream.WriteAsync(batch);
            }

            await call.RequestStream.CompleteAsync();
        });
        try
        {
            await foreach (var ack in call.ResponseStream.ReadAllAsync())
            {
                acknowledged = (int)ack.Sequence;
                if (acknowledged == first + killAfter + 1)
                {
                    Thread.SpinWait(spins);
                    server.Process.Kill();
                }
            }
        }
        catch (RpcException) when (killAfter is not null)
        {
            // The server is gone, as intended.
        }

        await writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return acknowledged;
    }

    internal sealed record Result(
        int Kills,
        int StoredButUnacknowledged,
        int AcknowledgedButLost,
        V1.Update Disturbed,
        V1.Update Undisturbed
    );
}
