using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using NoiseSynergy.Dashboard;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming;

namespace NoiseSynergy.Cli;

/// <summary>Where and how a server runs. Port 0 takes any free one.</summary>
internal sealed record ServerSettings
{
    public const int DefaultGrpcPort = 7351;

    public int GrpcPort { get; init; } = DefaultGrpcPort;

    public int HttpPort { get; init; } = 7352;
}

/// <summary>A running server: experiments behind gRPC and the dashboard.</summary>
internal sealed class Server : IAsyncDisposable
{
    private readonly WebApplication app;

    private Server(WebApplication app, ExperimentHub hub, Uri grpcAddress, Uri pageAddress) => (this.app, Hub, GrpcAddress, PageAddress) = (app, hub, grpcAddress, pageAddress);

    public ExperimentHub Hub { get; }

    public Uri GrpcAddress { get; }

    public Uri PageAddress { get; }

    public static async Task<Server> StartAsync(ServerSettings settings, CancellationToken cancellation)
    {
        var hub = new ExperimentHub(new());

        // The empty builder reads no settings file or environment variable, so nothing but the options opens a port.
        var builder = WebApplication.CreateEmptyBuilder(new());
        ListenOptions? grpc = null, page = null;
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.Listen(IPAddress.Loopback, settings.GrpcPort, listen => (grpc = listen).Protocols = HttpProtocols.Http2);
            kestrel.Listen(IPAddress.Loopback, settings.HttpPort, listen => (page = listen).Protocols = HttpProtocols.Http1);
        });
        builder.Logging.AddSimpleConsole(console => console.SingleLine = true).SetMinimumLevel(LogLevel.Warning).AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);
        builder.Services.Configure<Microsoft.Extensions.Logging.Console.ConsoleLoggerOptions>(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>().AddRouting().AddSingleton(hub).AddExperimentService();

        var app = builder.Build();
        app.MapExperimentService();
        app.MapDashboard(hub, () => $"http://{grpc!.IPEndPoint}");
        try
        {
            await app.StartAsync(cancellation);
            return new(app, hub, new($"http://{grpc!.IPEndPoint}"), new($"http://{page!.IPEndPoint}"));
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            var (port, option) = error.Message.Contains($":{settings.HttpPort}:", StringComparison.Ordinal) && settings.HttpPort != 0 ? (settings.HttpPort, "--http-port") : (settings.GrpcPort, "--grpc-port");
            throw Refuse.Invalid($"Port {port} is in use: stop the other program, or choose another with {option}.");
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
