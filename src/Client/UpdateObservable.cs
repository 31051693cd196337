using Grpc.Core;
using NoiseSynergy.V1;

namespace NoiseSynergy.Client;

/// <summary>Subscribe as a plain observable, so that it works with any version of Rx or none.</summary>
internal sealed class UpdateObservable(
    ExperimentService.ExperimentServiceClient service,
    string experiment,
    CancellationToken disposed
) : IObservable<Update>
{
    public IDisposable Subscribe(IObserver<Update> observer)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(disposed);
        var token = stop.Token;
        _ = Task.Run(() => RunAsync(observer, token), token);
        return new Subscription(stop);
    }

    private async Task RunAsync(IObserver<Update> observer, CancellationToken stop)
    {
        try
        {
            while (!await FollowAsync(observer, stop).ConfigureAwait(false))
            {
                await Task.Delay(Outage.Pause, stop).ConfigureAwait(false);
            }
        }
        catch (Exception error)
        {
            if (!stop.IsCancellationRequested)
            {
                observer.OnError(error);
            }

            return;
        }

        observer.OnCompleted();
    }

    /// <summary>Returns whether a final update came.</summary>
    private async Task<bool> FollowAsync(IObserver<Update> observer, CancellationToken stop)
    {
        try
        {
            using var call = service.Subscribe(new() { Experiment = experiment }, cancellationToken: stop);
            while (await call.ResponseStream.MoveNext(stop).ConfigureAwait(false))
            {
                observer.OnNext(call.ResponseStream.Current);
                if (call.ResponseStream.Current.Final)
                {
                    return true;
                }
            }
        }
        catch (RpcException error) when (Outage.Explains(error) || error.StatusCode == StatusCode.NotFound)
        {
            // The caller tries again.
        }

        return false;
    }

    private sealed class Subscription(CancellationTokenSource stop) : IDisposable
    {
        private int done;

        public void Dispose()
        {
            if (Interlocked.Exchange(ref done, 1) == 0)
            {
                stop.Cancel();
                stop.Dispose();
            }
        }
    }
}
