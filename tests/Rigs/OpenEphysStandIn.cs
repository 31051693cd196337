using System.Text;
using NetMQ;
using NetMQ.Sockets;
using static System.FormattableString;

namespace NoiseSynergy.Tests.Rigs;

/// <summary>Publishes what Open Ephys's two plugins are documented to, on loopback.</summary>
internal sealed class OpenEphysStandIn : IDisposable
{
    private const int Block = 600;

    private readonly XPublisherSocket socket = new();

    public OpenEphysStandIn(int port)
    {
        socket.Options.SendHighWatermark = 0;
        socket.Bind(Invariant($"tcp://127.0.0.1:{port}"));
    }

    /// <summary>Within a block, spikes come electrode by electrode, and before the edges that precede them.</summary>
    public static IEnumerable<(long Sample, byte[][] Frames)> Messages(
        Acquisition run,
        bool broadcaster,
        bool withData = true
    )
    {
        var number = 0;
        static byte[] Json(NoiseSynergy.Streaming.Model.Sentence text) =>
            Encoding.UTF8.GetBytes(
                text.ToString()
                    .Replace("'", "\"", StringComparison.Ordinal)
                    .Replace(", ", ",\n  ", StringComparison.Ordinal)
            );
        byte[][] Spike(int unit, long sample) =>
            broadcaster
                ?
                [
                    [1, 0],
                    Json(
                        $"{{'event_type': 'spike', 'stream': 'probe', 'electrode': 'Electrode {unit}', "
                            + $"'sample_rate': 30000.0, 'sample_number': {sample}, 'sorted_id': 1, 'amp1': 80.5}}"
                    ),
                ]
                :
                [
                    [.. "EVENT\0"u8],
                    Json(
                        $"{{'message_num': {++number}, 'type': 'spike', 'spike': {{'stream': "
                            + $"'probe', 'electrode': 'Electrode {unit}', 'sample_num': {sample}, 'sorted_id': "
                            + $"1, 'threshold': [-50.0]}}}}"
                    ),
                    new byte[160],
                ];
        byte[][] Edge(byte line, bool high, long sample) =>
            broadcaster
                ?
                [
                    [0, 0],
                    Json(
                        $"{{'event_type': 'ttl', 'stream': 'probe', 'sample_rate': 30000.0, 'sample_number': "
                            + $"{sample}, 'line': {line}, 'state': {(high ? "true" : "0")}}}"
                    ),
                ]
                :
                [
                    [.. "EVENT\0"u8],
                    Json(
                        $"{{'message_num': {++number}, 'type': 'event', 'content': {{'stream': "
                            + $"'probe', 'type': 3, 'sample_num': {sample}}}, 'data_size': 10}}"
                    ),
                    [line, high ? (byte)1 : (byte)0, .. new byte[8]],
                ];

        foreach (var (start, spikes) in run.Blocks(Block))
        {
            foreach (var (unit, sample) in spikes.OrderBy(spike => spike.Unit))
            {
                yield return (sample, Spike(unit, sample));
            }

            foreach (
                var (sample, high) in run
                    .Onsets.SelectMany(onset => new[] { (onset, true), (onset + Acquisition.PulseLength, false) })
                    .Where(edge => edge.Item1 >= start && edge.Item1 < start + Block)
            )
            {
                yield return (sample, Edge(2, high, sample));
            }

            if (start / Block % 25 == 7)
            {
                yield return (start, Edge(0, true, start));
            }

            if (!broadcaster && withData)
            {
                yield return (
                    start,
                    [
                        [.. "DATA\0"u8],
                        Json(
                            $"{{'message_num': {++number}, 'type': 'data', 'content': {{'stream': 'probe', "
                                + $"'sample_num': {start}, 'num_samples': {Block}, 'sample_rate': 30000.0}}}}"
                        ),
                        new byte[4 * Block],
                    ]
                );
            }
        }
    }

    public Task SubscribedAsync() => Task.Run(() => Assert.True(socket.TryReceiveFrameBytes(Waiting.Limit, out _)));

    public void Send(IEnumerable<(long Sample, byte[][] Frames)> messages)
    {
        foreach (var (_, frames) in messages)
        {
            socket.SendMultipartBytes(frames);
        }
    }

    public void Dispose() => socket.Dispose();
}
