using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming;

namespace NoiseSynergy.Cli;

/// <summary>Where and how a server runs. Port 0 takes any free one.</summary>
internal sealed record ServerSettings
{
    public const int DefaultGrpcPort = 7351;

    public int GrpcPort { get; init; } = DefaultGrpcPort;
}

/// <summary>A running server: experiments behind gRPC.</summary>
internal sealed class Server : IAsyncDisposable
{
    private readonly WebApplication app;

    private Server(WebApplication app, ExperimentHub hub, Uri grpcAddress) => (this.app, Hub, GrpcAddress) = (app, hub, grpcAddress);

    public ExperimentHub Hub { get; }

    public Uri GrpcAddress { get; }

    public static async Task<Server> StartAsync(ServerSettings settings, CancellationToken cancellation)
    {
        var hub = new ExperimentHub(new());

        // The empty builder reads no settings file or environment variable, so nothing but the options opens a port.
        var builder = WebApplication.CreateEmptyBuilder(new());
        ListenOptions? grpc = null;
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
            kestrel.Listen(IPAddress.Loopback, settings.GrpcPort, listen => (grpc = listen).Protocols = HttpProtocols.Http2));
        builder.Logging.AddSimpleConsole(console => console.SingleLine = true).SetMinimumLevel(LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        builder.Services.Configure<Microsoft.Extensions.Logging.Console.ConsoleLoggerOptions>(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>().AddRouting().AddSingleton(hub).AddExperimentService();

        var app = builder.Build();
        app.MapExperimentService();
        try
        {
            await app.StartAsync(cancellation);
            return new(app, hub, new($"http://{grpc!.IPEndPoint}"));
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            throw Refuse.Invalid($"Port {settings.GrpcPort} is in use: stop the other program, or choose another with --grpc-port.");
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(3));
        await app.StopAsync(patience.Token);
        await Hub.DisposeAsync();
        await app.DisposeAsync();
    }

    /// <summary>Leaves Ctrl-C to the command, which stops the server by disposing of it.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
