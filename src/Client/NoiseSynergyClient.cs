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
    private readonly GrpcChannel channel;
    private readonly CancellationTokenSource disposed = new();
    private readonly long mostBufferedSpikes;

    /// <summary>Makes a client of the server at an address such as http://127.0.0.1:7351.</summary>
    public NoiseSynergyClient(Uri address, ClientOptions? options = null)
    {
        options ??= new();
        mostBufferedSpikes = options.MostBufferedSpikes;
        var handler = Handler(options.TrustedCertificate?.RawData);
        channel = GrpcChannel.ForAddress(
            address,
            new()
            {
                HttpHandler = options.UseGrpcWeb ? new GrpcWebHandler(handler) : handler,
                HttpVersion = options.UseGrpcWeb ? new(1, 1) : null,
                DisposeHttpClient = true,
                MaxReceiveMessageSize = null,
#if NET
                MaxReconnectBackoff = TimeSpan.FromSeconds(1),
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

    /// <summary>
    /// Starts sending to an experiment. With a configuration, it is created unless it already exists with the same one.
    /// This returns at once, whether or not the server is there.
    /// </summary>
    public ExperimentWriter OpenWriter(string experiment, ExperimentConfig? config = null) =>
        new(Service, experiment, config?.Clone(), mostBufferedSpikes, disposed.Token);

    /// <summary>
    /// An experiment's updates, the latest first. It waits for the server and the experiment, reconnects, and completes
    /// after a final update. Observers are called one at a time, on a pool thread; a slow one skips updates.
    /// </summary>
    public IObservable<Update> Updates(string experiment) => new UpdateObservable(Service, experiment, disposed.Token);

    /// <summary>Ends all subscriptions and writers. Events that a writer has not flushed are lost.</summary>
    public void Dispose()
    {
        disposed.Cancel();
        channel.Dispose();
    }

    // A proxy set up for the internet cannot reach the rig next door, and breaks HTTP/2 without TLS.
#if NET
    private static SocketsHttpHandler Handler(byte[]? trusted) =>
        new()
        {
            UseProxy = false,
            ConnectTimeout = TimeSpan.FromSeconds(5),
            KeepAlivePingDelay = TimeSpan.FromSeconds(20),
            SslOptions =
            {
                RemoteCertificateValidationCallback = trusted is null
                    ? null
                    : (_, certificate, _, _) => certificate?.GetRawCertData().SequenceEqual(trusted) == true,
            },
        };
#else
    private static HttpClientHandler Handler(byte[]? trusted) =>
        new()
        {
            UseProxy = false,
            ServerCertificateCustomValidationCallback = trusted is null
                ? null
                : (_, certificate, _, _) => certificate?.RawData.SequenceEqual(trusted) == true,
        };
#endif
}
