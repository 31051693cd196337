using System.Diagnostics;
using System.Runtime.CompilerServices;
using Grpc.Core;
using Grpc.Net.Client;
using NoiseSynergy.Streaming;

namespace NoiseSynergy.Cli;

/// <summary>The commands' way to a server. It rides out a server that is briefly away.</summary>
internal sealed class Connection : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly GrpcChannel channel;
    private readonly V1.ExperimentService.ExperimentServiceClient service;
    private readonly Uri address;
    private bool reached;

    public Connection(Uri address)
    {
        this.address = address;
        channel = GrpcChannel.ForAddress(address, new() { MaxReceiveMessageSize = null, MaxReconnectBackoff = TimeSpan.FromSeconds(1), HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        service = new(channel);
    }

    /// <summary>Makes a call that is safe to repeat.</summary>
    public async Task<T> CallAsync<T>(Func<V1.ExperimentService.ExperimentServiceClient, AsyncUnaryCall<T>> call, CancellationToken cancellation)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(Pause, cancellation))
        {
            try
            {
                var answer = await call(service).ResponseAsync.WaitAsync(cancellation);
                reached = true;
                return answer;
            }
            catch (RpcException error) when (IsAway(error))
            {
                GiveUpAfter(waited);
            }
        }
    }

    /// <summary>An experiment's updates, up to and including a final one.</summary>
    public async IAsyncEnumerable<V1.Update> WatchAsync(string experiment, [EnumeratorCancellation] CancellationToken cancellation)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(Pause, cancellation))
        {
            using var call = service.Subscribe(new() { Experiment = experiment }, cancellationToken: cancellation);
            while (await NextAsync(call.ResponseStream, waited, cancellation) is { } update)
            {
                yield return update;
                if (update.Final)
                {
                    yield break;
                }
            }
        }
    }

    public void Dispose() => channel.Dispose();

    private static bool IsAway(RpcException error) => error.StatusCode is StatusCode.Unavailable || error.Status.DebugException is HttpRequestException or IOException;

    private async Task<V1.Update?> NextAsync(IAsyncStreamReader<V1.Update> updates, Stopwatch waited, CancellationToken cancellation)
    {
        var connected = false;
        try
        {
            connected = await updates.MoveNext(cancellation);
            reached = true;
            waited.Restart();
        }
        catch (RpcException error) when (IsAway(error))
        {
            GiveUpAfter(waited);
        }

        return connected ? updates.Current : null;
    }

    private void GiveUpAfter(Stopwatch waited)
    {
        if (waited.Elapsed > (reached ? Patience : TimeSpan.FromSeconds(3)))
        {
            throw Refuse.As(Refusal.Unavailable, $"No server answers at {address}. Start one with 'noisesynergy serve', or correct --to.");
        }
    }
}
