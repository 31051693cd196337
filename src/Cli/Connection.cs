using System.Diagnostics;
using System.Runtime.CompilerServices;
using Grpc.Core;
using NoiseSynergy.Client;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli;

/// <summary>The commands' way to a server. It rides out a server that is briefly away.</summary>
internal sealed class Connection(Uri address, ClientOptions options, Action<string> warn) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private bool reached;
    private string? lastProblem;

    public NoiseSynergyClient Client { get; } = new(address, options);

    /// <summary>Makes a call that is safe to repeat.</summary>
    public async Task<T> CallAsync<T>(
        Func<V1.ExperimentService.ExperimentServiceClient, AsyncUnaryCall<T>> call,
        CancellationToken cancellation
    )
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(Outage.Pause, cancellation))
        {
            try
            {
                var answer = await call(Client.Service).ResponseAsync.WaitAsync(cancellation);
                (reached, lastProblem) = (true, null);
                return answer;
            }
            catch (RpcException error) when (Outage.Explains(error))
            {
                Endure(error, waited);
            }
        }
    }

    /// <summary>An experiment's updates, up to and including a final one.</summary>
    public async IAsyncEnumerable<V1.Update> WatchAsync(
        string experiment,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(Outage.Pause, cancellation))
        {
            using var call = Client.Service.Subscribe(
                new() { Experiment = experiment },
                cancellationToken: cancellation
            );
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

    public void Dispose() => Client.Dispose();

    private async Task<V1.Update?> NextAsync(
        IAsyncStreamReader<V1.Update> updates,
        Stopwatch waited,
        CancellationToken cancellation
    )
    {
        var connected = false;
        try
        {
            connected = await updates.MoveNext(cancellation);
            reached = true;
            waited.Restart();
        }
        catch (RpcException error) when (Outage.Explains(error))
        {
            Endure(error, waited);
        }

        return connected ? updates.Current : null;
    }

    // A server that answers, as with a full disk, is waited for however long it takes. One that is gone is not.
    private void Endure(RpcException error, Stopwatch waited)
    {
        var answered = error.Status.DebugException is null;
        if (answered && error.Status.Detail != lastProblem)
        {
            warn(lastProblem = error.Status.Detail);
        }

        if (answered)
        {
            waited.Restart();
        }
        else if (error.Status.DebugException?.InnerException is System.Security.Authentication.AuthenticationException)
        {
            throw Refuse.Invalid(
                $"The TLS connection to {address} failed. "
                    + $"If the server's certificate is self-signed, give it with --trust; if it has none, use http."
            );
        }
        else if (waited.Elapsed > (reached ? Patience : TimeSpan.FromSeconds(3)))
        {
            throw Refuse.As(
                Refusal.Unavailable,
                $"No server answers at {address}. Start one with 'noisesynergy serve', or correct --to."
            );
        }
    }
}
