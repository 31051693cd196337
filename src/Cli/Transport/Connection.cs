using System.Runtime.CompilerServices;
using Grpc.Core;
using NoiseSynergy.Client;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Transport;

/// <summary>The commands' way to a server. It rides out a server that is briefly away.</summary>
internal sealed class Connection(Uri address, ClientOptions options, Action<string> warn) : IDisposable
{
    // A server that never answered is most likely not running, and the user should hear that soon.
    private static readonly TimeSpan PatienceAtFirst = TimeSpan.FromSeconds(3);

    // One that did answer gets the time to restart and read its journals.
    private static readonly TimeSpan PatienceOnceReached = TimeSpan.FromMinutes(2);

    private bool reached;
    private string? lastProblem;

    public NoiseSynergyClient Client { get; } = new(address, options);

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Makes a call that is safe to repeat.</summary>
    public Task<T> CallAsync<T>(
        Func<V1.ExperimentService.ExperimentServiceClient, AsyncUnaryCall<T>> call,
        CancellationToken cancellation
    ) => RetryAsync(() => call(Client.Service).ResponseAsync.WaitAsync(cancellation), cancellation);

    public async Task<V1.Analysis> AnalysisAsync(string experiment, CancellationToken cancellation)
    {
        var request = new V1.GetExperimentRequest { Experiment = experiment };
        return (await CallAsync(service => service.GetExperimentAsync(request), cancellation)).Config.Analysis;
    }

    /// <summary>An experiment's updates, up to and including a final one.</summary>
    public async IAsyncEnumerable<V1.Update> WatchAsync(
        string experiment,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        using var reader = new UpdateReader(Client.Service, experiment, cancellation);
        V1.Update update;
        do
        {
            update = await RetryAsync(reader.NextAsync, cancellation);
            yield return update;
        } while (!update.Final);
    }

    public void Dispose() => Client.Dispose();

    private async Task<T> RetryAsync<T>(Func<Task<T>> attempt, CancellationToken cancellation)
    {
        // Timed from the first failure, since a call may rightly have waited for hours before it.
        long? awaySince = null;
        var answer = await Client.Retry.RunAsync(attempt, error => WaitOrGiveUp(error, ref awaySince), cancellation);
        (reached, lastProblem) = (true, null);
        return answer;
    }

    // A server that answers, as with a full disk, is waited for however long it takes. One that is gone is not.
    private void WaitOrGiveUp(RpcException error, ref long? awaySince)
    {
        if (Retry.Answered(error))
        {
            awaySince = null;
            if (error.Status.Detail != lastProblem)
            {
                warn(lastProblem = error.Status.Detail);
            }

            return;
        }

        awaySince ??= Time.GetTimestamp();
        if (Time.GetElapsedTime(awaySince.Value) > (reached ? PatienceOnceReached : PatienceAtFirst))
        {
            throw Refuse.As(
                Refusal.Unavailable,
                $"No server answers at {address}. Start one with 'noisesynergy serve', or correct --to."
            );
        }
    }
}
