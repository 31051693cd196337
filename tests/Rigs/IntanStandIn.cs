using System.Net;
using System.Net.Sockets;
using System.Text;

namespace NoiseSynergy.Tests.Rigs;

/// <summary>
/// Behaves on loopback as Intan RHX is documented to: each port takes one client, and data ports open on command.
/// </summary>
internal sealed class IntanStandIn : IDisposable
{
    private const int Frames = 128,
        BlocksPerWrite = 10;

    private readonly Random random = new(1);
    private readonly int[] ports = [Rig.FreePort(), Rig.FreePort(), Rig.FreePort()];
    private Socket[] sockets = [];

    public string Ports => string.Join(',', ports);

    public string Commands { get; private set; } = "";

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
        var commands = await AcceptOneAsync(ports[0]);
        var buffer = new byte[100];
        Commands = "";
        while (!Commands.EndsWith("get sampleratehertz;", StringComparison.Ordinal))
        {
            Commands += Encoding.ASCII.GetString(buffer, 0, await commands.ReceiveAsync(buffer).Soon());
        }

        await commands.SendAsync("Return: SampleRateHertz 300"u8.ToArray());
        await commands.SendAsync("00"u8.ToArray());
        sockets = [commands, .. await Task.WhenAll(AcceptOneAsync(ports[1]), AcceptOneAsync(ports[2]))];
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

    private static async Task<Socket> AcceptOneAsync(int port)
    {
        using var listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
        var socket = await listener.AcceptSocketAsync().Soon();
        socket.NoDelay = true;
        return socket;
    }

    private async Task SendInPiecesAsync(Socket socket, byte[] bytes)
    {
        var cut = random.Next(1, random.Next(2) == 0 ? 6 : bytes.Length);
        await socket.SendAsync(bytes.AsMemory(0, cut));
        await socket.SendAsync(bytes.AsMemory(cut));
    }
}
