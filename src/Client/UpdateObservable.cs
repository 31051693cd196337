using Grpc.Core;
using NoiseSynergy.V1;

namespace NoiseSynergy.Client;

/// <summary>Subscribe as a plain observable, so that it works with any version of Rx or none.</summary>
internal sealed class UpdateObservable(
    ExperimentService.ExperimentServiceClient service,
    Retry retry,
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
            using var reader = new UpdateReader(service, experiment, stop);
            Update update;
            do
            {
                update = await retry
                    .RunAsync(reader.NextAsync, _ => { }, stop, StatusCode.NotFound)
                    .ConfigureAwait(false);
                observer.OnNext(update);
            } while (!update.Final);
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
