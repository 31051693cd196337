using System.Diagnostics;
using Grpc.Core;
using NoiseSynergy.Client;
using NoiseSynergy.Grpc;
using NoiseSynergy.Server;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks.Reliability;

/// <summary>
/// A long run at full speed over loopback, with the page open and many subscribers, a fifth of which never read.
/// </summary>
internal sealed class Soak : IAsyncDisposable
{
    private const int Subscribers = 50;
    private const string Name = SoakRig.Experiment;

    private readonly ExperimentServer server;
    private readonly NoiseSynergyClient[] clients;
    private readonly List<AsyncServerStreamingCall<V1.Update>> neverRead;
    private readonly Task<V1.Update>[] reading;
    private readonly OpenPage page;

    private Soak(ExperimentServer server, int units)
    {
        (this.server, Rig, page) = (server, new(units), new(server.PageAddress, Name));
        clients = [new(server.GrpcAddress), new(server.GrpcAddress), new(server.GrpcAddress)];
        AsyncServerStreamingCall<V1.Update> Subscribe(int client) =>
            clients[client].Service.Subscribe(new() { Experiment = Name });
        neverRead = [.. Enumerable.Range(0, Subscribers / 5).Select(_ => Subscribe(2))];
        reading =
        [
            .. Enumerable
                .Range(0, Subscribers - neverRead.Count)
                .Select(_ => Subscribe(1).ResponseStream.ReadAllAsync().LastAsync().AsTask()),
        ];
    }

    public SoakRig Rig { get; }

    private V1.ExperimentService.ExperimentServiceClient Service => clients[0].Service;

    public static async Task<Soak> StartAsync(string data, int units, Analysis analysis)
    {
        var server = await ServeAsync(data);
        using var client = new NoiseSynergyClient(server.GrpcAddress);
        await client.Service.CreateExperimentAsync(
            new() { Experiment = Name, Config = SoakRig.Config(analysis).ToMessage() }
        );
        return new(server, units);
    }

    /// <summary>From starting a server on the same folder to its bins, and to its first estimate.</summary>
    public static async Task<(TimeSpan Binned, TimeSpan Estimated)> ReopenAsync(string data)
    {
        var watch = Stopwatch.StartNew();
        await using var server = await ServeAsync(data);
        await UntilAsync(server, _ => true);
        var binned = watch.Elapsed;
        await UntilAsync(server, update => update.Estimates.Count > 0);
        return (binned, watch.Elapsed);
    }

    public async Task StartEpochAsync() =>
        await Service.StartEpochAsync(new() { Experiment = Name, Name = $"from {Rig.Trials + 1}" });

    /// <summary>Until there have been so many trials in all.</summary>
    public async Task SendUpToAsync(int trials)
    {
        using var call = Service.Ingest();
        var acknowledging = call.ResponseStream.ReadAllAsync().CountAsync();
        while (Rig.Trials < trials)
        {
            await call.RequestStream.WriteAsync(Rig.Next());
        }

        await call.RequestStream.CompleteAsync();
        await acknowledging;
    }

    public Task AllEstimatesAsync() => UntilAsync(server, update => !update.Evaluating);

    /// <summary>Sends one more trial, and times its end to the resummed values and to the answer.</summary>
    public async Task<(TimeSpan Resummed, TimeSpan Answer)> TimeTrialAsync()
    {
        var (trials, watch) = (Rig.Trials + 1, new Stopwatch());
        while (Rig.Trials < trials)
        {
            if (Rig.IsAboutToClose)
            {
                watch.Start();
            }

            await Service.IngestBatchAsync(Rig.Next());
        }

        await UntilAsync(server, update => update.Estimates[0].Trials == trials);
        var resummed = watch.Elapsed;
        await UntilAsync(server, update => update.Estimates[0].Estimate.Answer is not null);
        return (resummed, watch.Elapsed);
    }

    /// <summary>Whether every spike and trial was counted, and every subscriber that reads has been told.</summary>
    public async Task<bool> FinishAsync()
    {
        var final = await Service.FinishExperimentAsync(new() { Experiment = Name });
        return final.Spikes.Equals(Rig.Spikes)
            && final.Estimates[0].Trials == Rig.Trials
            && final.Warnings.All(warning => warning.Code != Warning.EvaluationFailed)
            && (await Task.WhenAll(reading)).All(update => update.Final);
    }

    public async ValueTask DisposeAsync()
    {
        await page.DisposeAsync();
        neverRead.ForEach(call => call.Dispose());
        Array.ForEach(clients, client => client.Dispose());
        await server.DisposeAsync();
    }

    private static Task<ExperimentServer> ServeAsync(string data) =>
        ExperimentServer.StartAsync(new(data) { GrpcPort = 0, HttpPort = 0 }, CancellationToken.None);

    private static async Task UntilAsync(ExperimentServer server, Func<Update, bool> condition)
    {
        var experiment = await server.Hub.GetAsync(Name, CancellationToken.None);
        await experiment.WatchAsync(CancellationToken.None).FirstAsync(condition);
    }
}
