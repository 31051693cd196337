using System.Globalization;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using NoiseSynergy.Rigs.Session;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Rigs.Intan;

/// <summary>
/// Sets up Intan RHX over its command socket, and drains its two data sockets, whose writes would otherwise block
/// acquisition.
/// </summary>
internal static partial class IntanBridge
{
    /// <summary>Holds many seconds of data, so that a pause here does not hold up RHX.</summary>
    private const int SocketBufferBytes = 1 << 22;

    /// <summary>Whatever says more than this in answer to the set-up is not RHX.</summary>
    private const int LongestReply = 1 << 20;
    private const int LongestComplaint = 200;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    /// <summary>Blocks until cancelled, and connects again whenever the connection is lost.</summary>
    public static void Run(IntanSettings settings, RigSession session, CancellationToken cancellation)
    {
        var decoder = new IntanDecoder(session);
        for (var told = false; !cancellation.IsCancellationRequested; cancellation.WaitHandle.WaitOne(Pause))
        {
            try
            {
                using var commands = Connect(settings, 0, TimeSpan.Zero, cancellation);
                told = false;
                SetUp(commands, settings, session);
                using Socket waveforms = Connect(settings, 1, Timeout, cancellation),
                    spikes = Connect(settings, 2, Timeout, cancellation);
                Send(commands, settings.Run ? ["set runmode run"] : []);
                var advice = settings.Run ? "" : " Press Run or Record there.";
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
    private static Socket Connect(IntanSettings settings, int port, TimeSpan timeout, CancellationToken cancellation)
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
                var connecting = socket.ConnectAsync(settings.Host, settings.Ports[port], cancellation).AsTask();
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

    private static void SetUp(Socket commands, IntanSettings settings, RigSession session)
    {
        static string EnableSpikes(string channel) =>
            $"set {channel.ToLowerInvariant()}.tcpdataoutputenabledspike true";

        // Any one digital input brings the word with all sixteen.
        string[] setUp =
        [
            "execute clearalldataoutputs",
            .. settings.Channels.Select(EnableSpikes),
            "set digital-in-01.tcpdataoutputenabled true",
            "execute connecttcpwaveformdataoutput",
            "execute connecttcpspikedataoutput",
            "get sampleratehertz",
        ];
        Send(commands, setUp);

        // Replies have no terminator, so one is over when nothing more comes. A command that works is silent.
        var (reply, buffer) = ("", new byte[4096]);
        while (
            reply.Length < LongestReply && commands.Poll(Rate().IsMatch(reply) ? Pause : Timeout, SelectMode.SelectRead)
        )
        {
            reply += Encoding.ASCII.GetString(Receive(commands, buffer));
        }

        var rate = Rate().Match(reply);
        session.SetRate(
            rate.Success
                ? double.Parse(rate.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
                : throw new IOException($"it did not give its sample rate, but said '{Names.Excerpt(reply)}'")
        );
        if (reply.Remove(rate.Index, rate.Length).Trim() is [_, ..] complaint)
        {
            session.Output.Warn(
                $"Intan RHX answered the set-up with '{Names.Excerpt(complaint, LongestComplaint)}'. "
                    + $"Check --channels, and connect while it is stopped."
            );
        }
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
            var read = ready.Contains(waveforms) ? Receive(waveforms, waveformBytes) : [];

            // A closed spike socket ends the connection only once the waveforms before it are all in.
            var mayHaveClosed = read.IsEmpty;
            while (spikes.Available > 0 || (mayHaveClosed && ready.Remove(spikes) && OnlySpikesAreReadable()))
            {
                decoder.AddSpikes(Receive(spikes, spikeBytes));
            }

            decoder.AddWaveforms(read);
        }
    }

    private static void Send(Socket socket, string[] commands) =>
        socket.Send(Encoding.ASCII.GetBytes(string.Concat(commands.Select(command => command + ";"))));

    private static ReadOnlySpan<byte> Receive(Socket socket, byte[] buffer) =>
        socket.Receive(buffer) is > 0 and var count
            ? buffer.AsSpan(0, count)
            : throw new IOException("it closed the connection");

    [GeneratedRegex(
        @"Return: SampleRateHertz ([1-9][0-9]{0,8}(?:\.[0-9]+)?)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Rate();
}
