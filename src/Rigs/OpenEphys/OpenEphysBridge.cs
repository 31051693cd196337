using NetMQ;
using NetMQ.Sockets;
using NoiseSynergy.Rigs.Session;

namespace NoiseSynergy.Rigs.OpenEphys;

/// <summary>Subscribes to either Open Ephys plugin. ZeroMQ connects, and reconnects, by itself.</summary>
internal static class OpenEphysBridge
{
    public const int DefaultPort = 5556;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Quiet = TimeSpan.FromSeconds(5);

    /// <summary>Blocks until cancelled.</summary>
    public static void Run(
        string host,
        int port,
        OpenEphysDecoder decoder,
        IRigOutput output,
        CancellationToken cancellation
    )
    {
        var address = FormattableString.Invariant($"tcp://{host}:{port}");
        using var socket = new SubscriberSocket();

        // With no limit here, only the publisher can drop messages.
        socket.Options.ReceiveHighWatermark = 0;
        socket.Options.Linger = TimeSpan.Zero;
        socket.Options.TcpKeepalive = true;
        socket.SubscribeToAnyTopic();
        socket.Connect(address);
        output.Status($"Listening to Open Ephys at {address}.");
        List<byte[]> frames = [];
        bool? flowing = null;
        var silence = TimeSpan.Zero;
        while (!cancellation.IsCancellationRequested)
        {
            var received = socket.TryReceiveMultipartBytes(Poll, ref frames);
            silence = received ? TimeSpan.Zero : silence + Poll;
            if (flowing != received && (received || silence >= Quiet))
            {
                output.Status(
                    received
                        ? "Messages are arriving from Open Ephys."
                        : "Nothing is arriving from Open Ephys. "
                            + "Check that it is acquiring, and that the plugin uses this port."
                );
                flowing = received;
            }

            if (received)
            {
                decoder.Add(frames);
            }
        }
    }
}
