using System.Net;
using System.Net.Sockets;
using Google.Protobuf.WellKnownTypes;
using Grpc.Net.Client;
using NoiseSynergy.Server;

namespace NoiseSynergy.Tests.Support;

/// <summary>A real server on a free loopback port, and a client connected to it.</summary>
internal sealed class Rig : IAsyncDisposable
{
    private static int lastPort = 21_000;

    private readonly Scratch scratch;
    private bool disposed;

    private Rig(ExperimentServer server, Scratch scratch)
    {
        (Server, this.scratch) = (server, scratch);
        Channel = GrpcChannel.ForAddress(
            server.GrpcAddress,
            new() { HttpHandler = new SocketsHttpHandler { UseProxy = false } }
        );
        Client = new(Channel);
    }

    public ExperimentServer Server { get; }

    public GrpcChannel Channel { get; }

    public V1.ExperimentService.ExperimentServiceClient Client { get; }

    public string Address => Server.GrpcAddress.OriginalString;

    public static async Task<Rig> StartAsync(Func<ServerSettings, ServerSettings>? change = null)
    {
        var scratch = new Scratch();
        var settings = new ServerSettings(scratch.Folder) { GrpcPort = 0, HttpPort = 0 };
        return new(
            await ExperimentServer.StartAsync(change?.Invoke(settings) ?? settings, CancellationToken.None).Soon(),
            scratch
        );
    }

    /// <summary>
    /// For a server that must come back at the same address. It is below the range that port 0 is taken from.
    /// </summary>
    public static int FreePort()
    {
        while (true)
        {
            using var probe = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref lastPort));
            try
            {
                probe.Start();
                return ((IPEndPoint)probe.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken: try the next.
            }
        }
    }

    /// <summary>A 1 kHz clock, and one stimulus of five 20 ms bins.</summary>
    public static V1.ExperimentConfig Config() =>
        new()
        {
            ClockRate = 1000,
            Stimuli = { new V1.Stimulus { Duration = Duration.FromTimeSpan(TimeSpan.FromMilliseconds(100)) } },
            EvaluationPeriod = new(),
        };

    /// <summary>A whole repeat of <see cref="Config"/>, starting at 1000 times its number.</summary>
    public static V1.Batch Repeat(int number, string experiment = "run")
    {
        var random = new Random(number);
        return new()
        {
            Experiment = experiment,
            Sequence = (ulong)number,
            Onsets = { new V1.Onset { Tick = 1000 * number } },
            Units = { Enumerable.Range(0, 10).Select(_ => (uint)random.Next(4)) },
            Ticks = { Enumerable.Range(0, 10).Select(_ => 1000L * number + random.Next(100)) },
            Watermark = 1000 * number + 100,
        };
    }

    public Task<V1.Experiment> CreateAsync(string name = "run", V1.ExperimentConfig? config = null) =>
        Client.CreateExperimentAsync(new() { Experiment = name, Config = config ?? Config() }).Soon();

    public async Task<V1.Update> LatestAsync(string name = "run")
    {
        using var call = Client.Subscribe(new() { Experiment = name });
        Assert.True(await call.ResponseStream.MoveNext(CancellationToken.None).Soon());
        return call.ResponseStream.Current;
    }

    public Task<V1.Ack> SendAsync(V1.Batch batch) => Client.IngestBatchAsync(batch).Soon();

    public Task<V1.Update> FinishAsync(string name = "run") =>
        Client.FinishExperimentAsync(new() { Experiment = name }).Soon();

    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref disposed, true))
        {
            return;
        }

        Channel.Dispose();
        await Server.DisposeAsync();
        scratch.Dispose();
    }
}
