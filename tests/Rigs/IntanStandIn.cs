using System.Net;
using System.Net.Sockets;
using System.Text;

namespace NoiseSynergy.Tests.Rigs;

/// <summary>
/// Behaves on loopback as Intan RHX is documented to: each port takes one client, data ports open on command at an
/// address of their own, and each read of commands is parsed by itself. It has the channels A-000 to A-127.
/// </summary>
internal sealed class IntanStandIn : IDisposable
{
    private const int Frames = 128,
        BlocksPerWrite = 10;

    private readonly Random random = new(1);
    private readonly int[] ports = [Rig.FreePort(), Rig.FreePort(), Rig.FreePort()];
    private readonly Dictionary<string, string> settings = new(StringComparer.OrdinalIgnoreCase)
    {
        ["SampleRateHertz"] = "30000",
        ["TCPWaveformDataOutputHost"] = "127.0.0.1",
        ["TCPSpikeDataOutputHost"] = "127.0.0.1",
    };
    private readonly TaskCompletionSource started = new();
    private Socket[] sockets = [];

    public string Ports => string.Join(',', ports);

    public string Host { get; init; } = "127.0.0.1";

    public bool IsRunning { get; init; }

    public int ReportedBlocksPerWrite { get; init; } = BlocksPerWrite;

    /// <summary>The channels whose output is switched on.</summary>
    public HashSet<string> Enabled { get; } = [];

    /// <summary>Completes when it is told to run.</summary>
    public Task Started => started.Task;

    public static IEnumerable<(byte[] Waveforms, byte[] Spikes)> Writes(Acquisition run) =>
        run.Blocks(Frames * BlocksPerWrite)
            .Select(write =>
            {
                using MemoryStream waveforms = new(),
                    spikes = new();
                using BinaryWriter frames = new(waveforms),
                    records = new(spikes);
                var onset = run.Onsets.LastOrDefault(
                    onset => onset < write.Start + Frames * BlocksPerWrite,
                    long.MinValue / 2
                );
                for (var sample = write.Start; sample < write.Start + Frames * BlocksPerWrite; sample++)
                {
                    if ((sample - write.Start) % Frames == 0)
                    {
                        frames.Write(0x2EF07A08u);
                    }

                    frames.Write((uint)sample);
                    frames.Write(
                        (ushort)(
                            (sample >= onset && sample < onset + Acquisition.PulseLength ? 4 : 0) + (sample / 1000 % 2)
                        )
                    );
                }

                foreach (
                    var (unit, sample, id) in write
                        .Spikes.Select(spike => (spike.Unit, spike.Sample, 1))
                        .Prepend((0, write.Start, 128))
                )
                {
                    records.Write([
                        0x0F,
                        0x71,
                        0xE2,
                        0x3A,
                        .. Encoding.ASCII.GetBytes(FormattableString.Invariant($"A-{unit:000}")),
                        .. BitConverter.GetBytes((uint)sample),
                        (byte)id,
                    ]);
                }

                return (waveforms.ToArray(), spikes.ToArray());
            });

    public async Task AcceptAsync()
    {
        var commands = await AcceptOneAsync(Host, ports[0]);
        TaskCompletionSource<Task<Socket>>[] data = [new(), new()];
        sockets = [commands];
        _ = AnswerAsync(commands, data);
        sockets = [commands, .. await Task.WhenAll(data.Select(port => port.Task.Unwrap())).Soon()];
    }

    public async Task SendAsync(Acquisition run)
    {
        foreach (var (waveforms, spikes) in Writes(run))
        {
            await SendInPiecesAsync(sockets[1], waveforms);
            await SendInPiecesAsync(sockets[2], spikes);
        }
    }

    public void Dispose() => Array.ForEach(sockets, socket => socket.Dispose());

    private static async Task<Socket> AcceptOneAsync(string host, int port)
    {
        using var listener = new TcpListener(IPAddress.Parse(host), port);
        listener.Start();
        var socket = await listener.AcceptSocketAsync().Soon();
        socket.NoDelay = true;
        return socket;
    }

    private async Task AnswerAsync(Socket commands, TaskCompletionSource<Task<Socket>>[] data)
    {
        string Open(int port, string host)
        {
            data[port].SetResult(AcceptOneAsync(settings[host], ports[port + 1]));
            return "";
        }

        // What one Ethernet packet holds.
        var buffer = new byte[1460];
        while (await commands.ReceiveAsync(buffer) is > 0 and var count)
        {
            var read = Encoding.ASCII.GetString(buffer, 0, count);
            foreach (var command in read.Split(';', StringSplitOptions.RemoveEmptyEntries))
            {
                var reply = command switch
                {
                    "execute connecttcpwaveformdataoutput" => Open(0, "TCPWaveformDataOutputHost"),
                    "execute connecttcpspikedataoutput" => Open(1, "TCPSpikeDataOutputHost"),
                    _ => Answer(command.Split(' ', '.')),
                };
                foreach (var piece in Encoding.ASCII.GetBytes(reply).Chunk(19))
                {
                    await commands.SendAsync(piece);
                }
            }
        }
    }

    private string Answer(string[] words)
    {
        static bool Exists(string channel) =>
            channel == "digital-in-01" || string.CompareOrdinal(channel, "a-127") <= 0;
        switch (words)
        {
            case ["execute", "clearalldataoutputs"]:
                Enabled.Clear();
                return "";
            case ["execute", "disconnecttcpwaveformdataoutput" or "disconnecttcpspikedataoutput"]:
                return "";
            case ["set", "runmode", "run"]:
                started.TrySetResult();
                return "";
            case ["get", "runmode"]:
                return IsRunning ? "Return: RunMode Record" : "Return: RunMode Stop";
            case ["get", "tcpnumberdatablocksperwrite"]:
                return FormattableString.Invariant($"Return: TCPNumberDataBlocksPerWrite {ReportedBlocksPerWrite}");
            case ["get", var name] when settings.TryGetValue(name, out var value):
                return $"Return: {name} {value}";
            case ["set", var name, .. var value] when settings.ContainsKey(name):
                settings[name] = IsRunning ? settings[name] : string.Join('.', value);
                return IsRunning ? "Not while the controller runs" : "";
            case ["set", var channel, "tcpdataoutputenabledspike" or "tcpdataoutputenabled", "true"]
                when Exists(channel):
                Enabled.Add(channel);
                return "";
            case ["get", var channel, "tcpdataoutputenabledspike"] when Exists(channel):
                return $"Return: TCPDataOutputEnabledSpike {Enabled.Contains(channel)}";
            case ["get", "digital-in-01", "tcpdataoutputenabled"]:
                return $"Return: TCPDataOutputEnabled {Enabled.Contains("digital-in-01")}";
            default:
                return "Unrecognized parameter";
        }
    }

    private async Task SendInPiecesAsync(Socket socket, byte[] bytes)
    {
        var cut = random.Next(1, random.Next(2) == 0 ? 6 : bytes.Length);
        await socket.SendAsync(bytes.AsMemory(0, cut));
        await socket.SendAsync(bytes.AsMemory(cut));
    }
}
