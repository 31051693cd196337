using System.Net;
using Grpc.Core;

namespace NoiseSynergy.Client;

/// <summary>The one loop that waits for a server. It tells a server that is away from one that says no.</summary>
internal sealed class Retry(Tls tls)
{
    // Too short for a person to notice once the server is back, and long enough to cost nothing while it is away.
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>Whether the server gave this status itself, as opposed to the connection failing.</summary>
    public static bool Answered(RpcException error) =>
        error.Status.DebugException is null && error.StatusCode != StatusCode.DeadlineExceeded;

    /// <summary>Repeats an attempt until it succeeds, or fails in a way that waiting cannot mend.</summary>
    /// <param name="attempt">Must be safe to repeat: one that failed may still have got through.</param>
    /// <param name="waiting">Is told why before each pause, and may throw to give up.</param>
    /// <param name="cancellation">Ends the waiting.</param>
    /// <param name="alsoWaitFor">A refusal that the caller expects to pass.</param>
    public async Task<T> RunAsync<T>(
        Func<Task<T>> attempt,
        Action<RpcException> waiting,
        CancellationToken cancellation,
        StatusCode? alsoWaitFor = null
    )
    {
        while (true)
        {
            try
            {
                return await attempt().ConfigureAwait(false);
            }
            catch (RpcException error) when (IsOutage(error) || error.StatusCode == alsoWaitFor)
            {
                await ThrowIfTlsIsWrongAsync(error.Status.DebugException, cancellation).ConfigureAwait(false);
                waiting(error);
            }

            await Task.Delay(Pause, cancellation).ConfigureAwait(false);
        }
    }

    // A broken connection shows under several statuses, but always with its cause.
    private static bool IsOutage(RpcException error) =>
        error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded
        || error.Status.DebugException is HttpRequestException or IOException or WebException;

    private async Task ThrowIfTlsIsWrongAsync(Exception? cause, CancellationToken cancellation)
    {
        var mistake = cause is null ? null : await tls.FindMistakeAsync(cause, cancellation).ConfigureAwait(false);
        if (mistake is not null)
        {
            throw new RpcException(new(StatusCode.FailedPrecondition, mistake, cause));
        }
    }
}
