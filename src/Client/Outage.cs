using Grpc.Core;

namespace NoiseSynergy.Client;

/// <summary>Tells a server that is away from one that says no.</summary>
internal static class Outage
{
    public static TimeSpan Pause { get; } = TimeSpan.FromMilliseconds(250);

    /// <summary>
    /// Whether the same call may succeed later. A broken connection shows under several statuses, but always with its
    /// cause.
    /// </summary>
    public static bool Explains(RpcException error) =>
        error.StatusCode is StatusCode.Unavailable or StatusCode.DeadlineExceeded
        || error.Status.DebugException is HttpRequestException or IOException or System.Net.WebException;
}
