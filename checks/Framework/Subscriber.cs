using NoiseSynergy.V1;

namespace NoiseSynergy.Framework;

/// <summary>A subscription's first and last updates, as tasks.</summary>
internal sealed class Subscriber : IObserver<Update>
{
    private readonly TaskCompletionSource<Update> first = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource<Update> last = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Update? latest;

    public Subscriber(IObservable<Update> updates) => updates.Subscribe(this);

    public Task<Update> First => first.Task;

    public Task<Update> Last => last.Task;

    public void OnNext(Update value) => first.TrySetResult(latest = value);

    public void OnCompleted() => last.SetResult(latest!);

    public void OnError(Exception error)
    {
        first.TrySetException(error);
        last.SetException(error);
    }
}
