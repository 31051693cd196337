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
        var server = await ExperimentServer.StartAsync(
            new(data) { GrpcPort = 0, HttpPort = 0 },
            CancellationToken.None
        );
        using var client = new NoiseSynergyClient(server.GrpcAddress);
        await client.Service.CreateExperimentAsync(
            new() { Experiment = Name, Config = SoakRig.Config(analysis).ToMessage() }
        );
        return new(server, units);
    }

    /// <summary>From starting a new server on the folder to a subscriber's first update and estimate.</summary>
    public static async Task<(TimeSpan Binned, TimeSpan Estimated)> ReopenAsync(string data)
    {
        var watch = Stopwatch.StartNew();
        using var server = await ServerProcess.StartAsync(data);
        using var call = server.Client.Service.Subscribe(new() { Experiment = Name });
        TimeSpan? binned = null;
        while (await call.ResponseStream.MoveNext() && call.ResponseStream.Current is var update)
        {
            binned ??= watch.Elapsed;
            if (update.Estimates is [{ Resummed: not null }, ..])
            {
                return (binned.Value, watch.Elapsed);
            }
        }

        throw new InvalidOperationException("The updates ended without an estimate.");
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

    public Task AllEstimatesAsync() => UntilAsync(update => !update.Evaluating);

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

        await UntilAsync(update => update.Estimates[0].Trials == trials);
        var resummed = watch.Elapsed;
        await UntilAsync(update => update.Estimates[0].Estimate.Answer is not null);
        return (resummed, watch.Elapsed);
    }

    /// <summary>What is wrong at the end: spikes or trials not counted, failures, and subscribers not told.</summary>
    public async Task<string[]> FinishAsync()
    {
        var final = await Service.FinishExperimentAsync(new() { Experiment = Name });
        var (trials, untold) = (
            final.Estimates[0].Trials,
            (await Task.WhenAll(reading)).Count(update => !update.Final)
        );
        string?[] faults =
        [
            final.Spikes.Equals(Rig.Spikes) ? null : $"The spikes are {final.Spikes}, and not {Rig.Spikes}.",
            trials == Rig.Trials ? null : $"There are {trials} trials, and not {Rig.Trials}.",
            final.Warnings.FirstOrDefault(warning => warning.Code == Warning.EvaluationFailed)?.Message,
            untold == 0 ? null : $"{untold} subscribers had no final update.",
        ];
        return [.. faults.OfType<string>()];
    }

    public async ValueTask DisposeAsync()
    {
        await page.DisposeAsync();
        neverRead.ForEach(call => call.Dispose());
        Array.ForEach(clients, client => client.Dispose());
        await server.DisposeAsync();
    }

    private async Task UntilAsync(Func<Update, bool> condition)
    {
        var experiment = await server.Hub.GetAsync(Name, CancellationToken.None);
        await experiment.WatchAsync(CancellationToken.None).FirstAsync(condition);
    }
}
