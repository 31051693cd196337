using System.Buffers.Binary;
using System.Text;
using NoiseSynergy.Rigs.Session;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Rigs.Intan;

/// <summary>
/// Decodes Intan RHX's two data sockets. The waveform socket carries the digital inputs and the clock; a spike waits
/// until that clock has reached it, which also settles which run it belongs to.
/// </summary>
internal sealed class IntanDecoder(RigSession session)
{
    private const int FramesPerBlock = 128,
        FrameBytes = 6,
        SpikeBytes = 14;
    private const byte Artifact = 128;

    /// <summary>Far more spikes than come between two writes of waveforms.</summary>
    private const int MostWaiting = 4_000_000;

    /// <summary>In samples: over an hour at 30 kHz. A longer step across the counter's end is a restart.</summary>
    private const int LongestWrap = 1 << 27;

    /// <summary>In seconds. Allows for one socket being slower than the other.</summary>
    private const double SocketLag = 0.5;

    private readonly RecordSplitter blocks = new(0x2EF07A08, sizeof(uint) + FramesPerBlock * FrameBytes);
    private readonly RecordSplitter spikes = new(0x3AE2710F, SpikeBytes);
    private readonly Queue<(string Channel, uint Sample)> waiting = new();
    private readonly Dictionary<long, string> channels = [];
    private ushort? levels;
    private long? last;
    private long lastSpike;
    private bool garbled;

    /// <summary>Each write puts waveforms first, so spikes can be this many blocks behind them.</summary>
    public int BlocksPerWrite { get; set; }

    /// <summary>Before waveform bytes are given, give all spike bytes that had arrived when those were read.</summary>
    public void AddSpikes(ReadOnlySpan<byte> bytes)
    {
        Check(spikes.Add(bytes, TakeSpike), "spike");
        PassOnSpikes();
    }

    public void AddWaveforms(ReadOnlySpan<byte> bytes) => Check(blocks.Add(bytes, TakeBlock), "waveform");

    public void Disconnected()
    {
        blocks.Reset();
        spikes.Reset();
        waiting.Clear();
    }

    /// <summary>The next data is from a new acquisition.</summary>
    public void Restart()
    {
        session.Restart();
        (last, levels, lastSpike) = (null, null, 0);
    }

    private void Check(int skipped, string socket)
    {
        if (skipped > 0 && !garbled)
        {
            session.Lost(
                $"The {socket} data from Intan RHX is not laid out as expected, and some was skipped. "
                    + $"Enable TCP output for spikes and digital inputs only."
            );
            garbled = true;
        }
    }

    private void TakeSpike(ReadOnlySpan<byte> record)
    {
        var key = BinaryPrimitives.ReadInt64LittleEndian(record[4..]) & 0xFF_FFFF_FFFF;
        if (record[13] == Artifact || record[4..9].ContainsAnyExceptInRange((byte)'!', (byte)'~'))
        {
            return;
        }

        if (waiting.Count == MostWaiting)
        {
            throw Refuse.Invalid(
                $"Intan RHX is sending spikes but no waveform data, which carries the clock and the triggers. "
                    + $"Enable a digital input in RHX."
            );
        }

        var channel = channels.GetValueOrDefault(key) ?? (channels[key] = Encoding.ASCII.GetString(record[4..9]));
        waiting.Enqueue((channel, BinaryPrimitives.ReadUInt32LittleEndian(record[9..])));
    }

    private void TakeBlock(ReadOnlySpan<byte> block)
    {
        for (var frame = block[sizeof(uint)..]; !frame.IsEmpty; frame = frame[FrameBytes..])
        {
            var sample = AdvanceClock(BinaryPrimitives.ReadUInt32LittleEndian(frame));
            var now = BinaryPrimitives.ReadUInt16LittleEndian(frame[sizeof(uint)..]);
            for (var changed = now ^ (levels ?? now); changed != 0; changed &= changed - 1)
            {
                var bit = int.TrailingZeroCount(changed);
                session.Edge(bit + 1, (now >> bit & 1) != 0, sample);
            }

            levels = now;
        }

        PassOnSpikes();
        session.Clock(last!.Value, SocketLag + BlocksPerWrite * FramesPerBlock / session.SampleRate!.Value);
    }

    private long AdvanceClock(uint counter)
    {
        var sample = Unwrap(counter);
        if (sample <= last)
        {
            PassOnSpikes();
            Restart();
            sample = counter;
        }
        else if (sample - last - 1 is > 0 and var missing)
        {
            PassOnSpikes();
            session.Lost(Invariant($"{missing / session.SampleRate:0.###} s of data from Intan RHX is missing."));
            levels = null;
        }

        return (last = sample).Value;
    }

    // The counter has 32 bits.
    private long Unwrap(uint counter) =>
        last is { } clock && (int)(counter - (uint)clock) is > -LongestWrap and < LongestWrap and var step
            ? clock + step
            : (last ?? 0) >> 32 << 32 | counter;

    // Spikes are in time order, so one that goes back is from a run whose waveforms have not come yet.
    private void PassOnSpikes()
    {
        bool IsDue(long sample) => sample <= last && sample >= lastSpike - FramesPerBlock;
        while (waiting.TryPeek(out var spike) && Unwrap(spike.Sample) is var sample && IsDue(sample))
        {
            session.Spike(waiting.Dequeue().Channel, lastSpike = sample);
        }
    }
}
