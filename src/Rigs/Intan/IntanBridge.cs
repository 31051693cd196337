using System.Net;
using System.Net.Sockets;
using NoiseSynergy.Rigs.Session;

namespace NoiseSynergy.Rigs.Intan;

/// <summary>
/// Connects to Intan RHX, and drains its two data sockets, whose writes would otherwise block acquisition.
/// </summary>
internal static class IntanBridge
{
    /// <summary>Holds many seconds of data, so that a pause here does not hold up RHX.</summary>
    private const int SocketBufferBytes = 1 << 22;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    /// <summary>Blocks until cancelled, and after a lost connection waits until RHX listens again.</summary>
    public static void Run(IntanSettings settings, RigSession session, CancellationToken cancellation)
    {
        var decoder = new IntanDecoder(session);
        for (var told = false; !cancellation.IsCancellationRequested; cancellation.WaitHandle.WaitOne(Pause))
        {
            try
            {
                using var socket = Connect(settings.Host, settings.Ports[0], TimeSpan.Zero, cancellation);
                told = false;
                var commands = new IntanCommands(socket, cancellation);
                var address = AddressOf(socket);
                decoder.BlocksPerWrite = IntanSetUp.Apply(commands, address, settings.Channels, session);
                using Socket waveforms = Connect(address.ToString(), settings.Ports[1], Timeout, cancellation),
                    spikes = Connect(address.ToString(), settings.Ports[2], Timeout, cancellation);
                if (commands.IsStopped && settings.Run)
                {
                    decoder.Restart();
                    commands.Send("set runmode run");
                }

                var advice = commands.IsStopped && !settings.Run ? " Press Run or Record there." : "";
                session.Output.Status(
                    FormattableString.Invariant($"Connected to Intan RHX at {session.SampleRate} Hz.{advice}")
                );
                Drain(waveforms, spikes, decoder, cancellation);
            }
            catch (Exception error) when (error is SocketException or IOException or OperationCanceledException)
            {
                decoder.Disconnected();
                if (!told && !cancellation.IsCancellationRequested)
                {
                    session.Output.Status(
                        $"No connection to Intan RHX ({error.Message.TrimEnd('.')}). "
                            + $"In RHX, open Network > Remote TCP Control and press Connect under Commands. Waiting."
                    );
                    told = true;
                }
            }
        }
    }

    // RHX opens a data port a moment after it is told to. Each takes one connection only, so none is made just to test.
    private static Socket Connect(string host, int port, TimeSpan timeout, CancellationToken cancellation)
    {
        for (var waited = TimeSpan.Zero; ; waited += Pause, cancellation.WaitHandle.WaitOne(Pause))
        {
            var socket = new Socket(SocketType.Stream, ProtocolType.Tcp)
            {
                NoDelay = true,
                ReceiveBufferSize = SocketBufferBytes,
            };
            try
            {
                socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
                var connecting = socket.ConnectAsync(host, port, cancellation).AsTask();
                connecting.GetAwaiter().GetResult();
                return socket;
            }
            catch (Exception error)
            {
                socket.Dispose();
                if (error is not SocketException || waited >= timeout)
                {
                    throw;
                }
            }
        }
    }

    private static IPAddress AddressOf(Socket socket)
    {
        var address = ((IPEndPoint)socket.RemoteEndPoint!).Address;
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    private static void Drain(Socket waveforms, Socket spikes, IntanDecoder decoder, CancellationToken cancellation)
    {
        byte[] waveformBytes = new byte[1 << 16],
            spikeBytes = new byte[1 << 16];
        bool OnlySpikesAreReadable() => waveforms.Available == 0 && spikes.Poll(0, SelectMode.SelectRead);
        while (!cancellation.IsCancellationRequested)
        {
            List<Socket> ready = [waveforms, spikes];
            Socket.Select(ready, null, null, Pause);
            var read = ready.Contains(waveforms) ? waveforms.ReceiveSome(waveformBytes) : [];

            // A closed spike socket ends the connection only once the waveforms before it are all in.
            var mayHaveClosed = read.IsEmpty;
            while (spikes.Available > 0 || (mayHaveClosed && ready.Remove(spikes) && OnlySpikesAreReadable()))
            {
                decoder.AddSpikes(spikes.ReceiveSome(spikeBytes));
            }

            decoder.AddWaveforms(read);
        }
    }
}
