using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Grpc.Net.Client.Web;
using NoiseSynergy.V1;

namespace NoiseSynergy.Client;

/// <summary>
/// A connection to a NoiseSynergy server. It connects when first used, and again whenever it has to. Thread-safe.
/// </summary>
public sealed class NoiseSynergyClient : IDisposable
{
#if NET
    // gRPC's own back-off grows to minutes, during which a server that is back would go unnoticed.
    private static readonly TimeSpan LongestReconnectPause = TimeSpan.FromSeconds(1);

    // Finds a pulled cable while a subscription is quiet.
    private static readonly TimeSpan PingAfter = TimeSpan.FromSeconds(20);
#else
    // Over HTTP/1.1 each subscription and each call under way holds a connection. .NET Framework allows two to a
    // server, so a subscription and a writer would starve the rest. This is far more than a rig's program needs.
    internal const int MostConnections = 1000;
#endif

    private readonly GrpcChannel channel;
    private readonly CancellationTokenSource disposed = new();
    private readonly long mostBufferedSpikes;

    /// <summary>Makes a client of the server at an address such as http://127.0.0.1:7351.</summary>
    public NoiseSynergyClient(Uri address, ClientOptions? options = null)
    {
        options ??= new();
        mostBufferedSpikes = options.MostBufferedSpikes;
        var tls = new Tls(address, options.TrustedCertificate?.RawData);
        Retry = new(tls);
        var handler = Handler(tls);
        channel = GrpcChannel.ForAddress(
            address,
            new()
            {
                HttpHandler = options.UseGrpcWeb ? new GrpcWebHandler(handler) : handler,
                HttpVersion = options.UseGrpcWeb ? new(1, 1) : null,
                DisposeHttpClient = true,
                MaxReceiveMessageSize = null,
#if NET
                MaxReconnectBackoff = LongestReconnectPause,
#endif
            }
        );
        var token = options.Token;
        Service = new(
            token is null
                ? channel.CreateCallInvoker()
                : channel.Intercept(metadata => [.. metadata, new Metadata.Entry("authorization", "Bearer " + token)])
        );
    }

    /// <summary>Every call of the protocol, with no retries.</summary>
    public ExperimentService.ExperimentServiceClient Service { get; }

    internal Retry Retry { get; }

    /// <summary>
    /// Starts sending to an experiment. With a configuration, it is created unless it already exists with the same one.
    /// This returns at once, whether or not the server is there.
    /// </summary>
    public ExperimentWriter OpenWriter(string experiment, ExperimentConfig? config = null) =>
        new(Service, Retry, experiment, config?.Clone(), mostBufferedSpikes, disposed.Token);

    /// <summary>
    /// An experiment's updates, the latest first. It waits for the server and the experiment, reconnects, and completes
    /// after a final update. Observers are called one at a time, on a pool thread; a slow one skips updates. A refusal
    /// or a mistake with TLS ends it with an <see cref="RpcException"/> that says why.
    /// </summary>
    public IObservable<Update> Updates(string experiment) =>
        new UpdateObservable(Service, Retry, experiment, disposed.Token);

    /// <summary>Ends all subscriptions and writers. Events that a writer has not flushed are lost.</summary>
    public void Dispose()
    {
        disposed.Cancel();
        channel.Dispose();
    }

    // A proxy set up for the internet cannot reach the rig next door, and breaks HTTP/2 without TLS.
#if NET
    private static SocketsHttpHandler Handler(Tls tls) =>
        new()
        {
            UseProxy = false,
            ConnectTimeout = Tls.ConnectTime,
            KeepAlivePingDelay = PingAfter,
            SslOptions = { RemoteCertificateValidationCallback = (_, shown, _, errors) => tls.Accepts(shown, errors) },
        };
#else
    internal static HttpClientHandler Handler(Tls tls)
    {
        var handler = new HttpClientHandler
        {
            UseProxy = false,
            ServerCertificateCustomValidationCallback = tls.HasOwnCertificate
                ? (_, shown, _, errors) => tls.Accepts(shown, errors)
                : null,
        };
        try
        {
            handler.MaxConnectionsPerServer = MostConnections;
        }
        catch (NotImplementedException)
        {
            // Some builds of Mono have only the program's own setting, ServicePointManager.DefaultConnectionLimit.
        }

        return handler;
    }
#endif
}
