using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Console;
using NoiseSynergy.Dashboard;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Server;

/// <summary>A running server: experiments behind gRPC and the dashboard.</summary>
internal sealed class ExperimentServer : IAsyncDisposable
{
    // Calls end as soon as the server stops, so only a client that has stopped reading uses this up.
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(3);

    private readonly WebApplication app;
    private readonly string scheme;
    private ListenOptions? grpc;
    private ListenOptions? page;

    private ExperimentServer(ServerSettings settings)
    {
        scheme = settings.Certificate is null ? "http" : "https";

        // The empty builder reads no settings file or environment variable, so nothing but the options opens a port.
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .UseKestrelHttpsConfiguration()
            .ConfigureKestrel(kestrel => Listen(kestrel, settings));
        AddLogs(builder, settings);
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>().AddRouting().AddExperimentService();
        builder.Services.AddSingleton(services =>
        {
            var log = services.GetRequiredService<ILoggerFactory>().CreateLogger("NoiseSynergy");
            return new ExperimentHub(settings.Data, settings.Services with { Log = log });
        });

        app = builder.Build();
        app.Use(new Access(settings.Token).CheckAsync);
        app.UseRouting();
        app.MapExperimentService();
        app.MapDashboard(() => GrpcAddress.OriginalString, settings.Files);
    }

    public ExperimentHub Hub => app.Services.GetRequiredService<ExperimentHub>();

    public Uri GrpcAddress => Address(grpc!);

    public Uri PageAddress => Address(page!);

    /// <summary>Restores the experiments in the data folder, and only then listens.</summary>
    public static async Task<ExperimentServer> StartAsync(ServerSettings settings, CancellationToken cancellation)
    {
        CheckToken(settings);
        CheckPort(settings.Address, settings.GrpcPort, "--grpc-port");
        CheckPort(settings.Address, settings.HttpPort, "--http-port");
        var server = new ExperimentServer(settings);
        try
        {
            _ = server.Hub;
            await server.app.StartAsync(cancellation);
            return server;
        }
        catch
        {
            await server.app.DisposeAsync();
            throw;
        }
    }

    /// <summary>Ends calls, journals what is already queued, and lets go of the data folder.</summary>
    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(TimeToStop);
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
    }

    private static void CheckToken(ServerSettings settings)
    {
        static RefusedException Weak(string problem) =>
            Refuse.Invalid(
                $"{problem} Give one of at least {Access.ShortestToken} ASCII characters and no spaces, "
                    + $"with --token or in NOISESYNERGY_TOKEN."
            );

        if (settings.Token is null && !IPAddress.IsLoopback(settings.Address))
        {
            throw Weak($"Listening on {settings.Address} needs a token.");
        }

        if (
            settings.Token is { } token
            && (token.Length < Access.ShortestToken || token.Any(c => c is <= ' ' or > '~'))
        )
        {
            throw Weak("The token is too weak.");
        }
    }

    // Before the data folder is touched, and with the option's name, which the web server's own error lacks.
    private static void CheckPort(IPAddress address, int port, string option)
    {
        try
        {
            using var probe = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
            probe.Bind(new IPEndPoint(address, port));
        }
        catch (SocketException error)
        {
            throw error.SocketErrorCode == SocketError.AddressNotAvailable
                ? Refuse.Invalid($"{address} is not an address of this computer: correct --listen.")
                : Refuse.Invalid(
                    $"Port {port} is in use or not allowed: stop the other program, or choose another with {option}."
                );
        }
    }

    private static ListenOptions Secure(ListenOptions listen, HttpProtocols protocols, ServerSettings settings)
    {
        listen.Protocols = protocols;
        return settings.Certificate is { } certificate ? listen.UseHttps(certificate) : listen;
    }

    private static void AddLogs(WebApplicationBuilder builder, ServerSettings settings)
    {
        const string Time = "yyyy-MM-dd HH:mm:ss ";
        _ = settings.JsonLogs
            ? builder.Logging.AddJsonConsole(json => json.TimestampFormat = "O")
            : builder.Logging.AddSimpleConsole(console => (console.SingleLine, console.TimestampFormat) = (true, Time));
        builder
            .Logging.SetMinimumLevel((LogLevel)Math.Max((int)settings.LogLevel, (int)LogLevel.Warning))
            .AddFilter("NoiseSynergy", settings.LogLevel)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.None);

        // A console in which someone has selected text blocks its writers on Windows. That must never reach ingest.
        builder.Services.Configure<ConsoleLoggerOptions>(console =>
        {
            console.LogToStandardErrorThreshold = LogLevel.Trace;
            console.QueueFullMode = ConsoleLoggerQueueFullMode.DropWrite;
        });
    }

    private void Listen(KestrelServerOptions kestrel, ServerSettings settings)
    {
        var address = settings.Address;
        kestrel.Listen(address, settings.GrpcPort, listen => grpc = Secure(listen, HttpProtocols.Http2, settings));
        kestrel.Listen(address, settings.HttpPort, listen => page = Secure(listen, HttpProtocols.Http1, settings));
    }

    private Uri Address(ListenOptions listen)
    {
        var (address, port) = (listen.IPEndPoint!.Address, listen.IPEndPoint.Port);
        return new(
            address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any)
                ? FormattableString.Invariant($"{scheme}://{Dns.GetHostName()}:{port}")
                : $"{scheme}://{listen.IPEndPoint}"
        );
    }

    /// <summary>Leaves Ctrl-C to the command, which stops the server by disposing of it.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
