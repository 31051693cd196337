using Grpc.Core;
using NoiseSynergy.V1;

namespace NoiseSynergy.Client;

/// <summary>Reads an experiment's updates in turn. After a failure, the next read subscribes afresh.</summary>
internal sealed class UpdateReader(
    ExperimentService.ExperimentServiceClient service,
    string experiment,
    CancellationToken stop
) : IDisposable
{
    private AsyncServerStreamingCall<Update>? call;

    /// <summary>There is none after a final update.</summary>
    public async Task<Update> NextAsync()
    {
        call ??= service.Subscribe(new() { Experiment = experiment, Whole = true }, cancellationToken: stop);
        try
        {
            return await call.ResponseStream.MoveNext(stop).ConfigureAwait(false)
                ? call.ResponseStream.Current
                : throw new RpcException(new(StatusCode.Unavailable, "The updates ended before the final one."));
        }
        catch (RpcException)
        {
            call.Dispose();
            call = null;
            throw;
        }
    }

    public void Dispose() => call?.Dispose();
}
