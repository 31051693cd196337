using System.Buffers;
using System.Runtime.CompilerServices;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Journal;

/// <summary>
/// A batch as bytes. A spike is two varints, its unit and its distance from the one before: usually three bytes in all.
/// </summary>
internal static class BatchCodec
{
    private const int LongestSpike = 15;

    public static void Write(BinaryWriter writer, Batch batch)
    {
        void WriteList<T>(IReadOnlyList<T> items, Action<T> write)
        {
            writer.Write7BitEncodedInt(items.Count);
            foreach (var item in items)
            {
                write(item);
            }
        }

        void WriteOnset(Onset onset)
        {
            writer.Write(onset.Tick);
            writer.Write(onset.Stimulus);
        }

        writer.Write(batch.Source);
        writer.Write(batch.Sequence);
        WriteList<long>(batch.Watermark is { } watermark ? [watermark] : [], writer.Write);
        WriteList(batch.NewUnits, unit =>
        {
            writer.Write(unit.Number);
            writer.Write(unit.Name);
            WriteList<double>(unit.Position is { } position ? [position.X, position.Y] : [], writer.Write);
        });
        WriteList(batch.Onsets, WriteOnset);
        WriteList(batch.Aborted, WriteOnset);
        WriteList(batch.Warnings, writer.Write);
        writer.Write7BitEncodedInt(batch.Ticks.Length);
        var buffer = ArrayPool<byte>.Shared.Rent(LongestSpike * batch.Ticks.Length);
        writer.Write(buffer, 0, PackSpikes(batch.Units.Span, batch.Ticks.Span, buffer));
        ArrayPool<byte>.Shared.Return(buffer);
        if (batch.ClockRun.Length > 0)
        {
            writer.Write(batch.ClockRun);
        }
    }

    /// <summary>
    /// The reader is over <paramref name="payload"/>. No count is believed beyond the bytes that are there.
    /// </summary>
    public static Batch Read(BinaryReader reader, ArraySegment<byte> payload)
    {
        int Count() =>
            reader.Read7BitEncodedInt() is >= 0 and var count && count <= payload.Count - reader.BaseStream.Position
                ? count
                : throw new FormatException();
        T[] ReadList<T>(Func<T> read) => [.. Enumerable.Range(0, Count()).Select(_ => read())];
        Onset ReadOnset() => new(reader.ReadInt64(), reader.ReadString());
        var batch = new Batch
        {
            Source = reader.ReadString(),
            Sequence = reader.ReadUInt64(),
            Watermark = ReadList(reader.ReadInt64) is [var watermark] ? watermark : null,
            NewUnits = ReadList(() =>
                new UnitDeclaration(
                    reader.ReadUInt32(),
                    reader.ReadString(),
                    ReadList(reader.ReadDouble) is [var x, var y] ? new(x, y) : null
                )
            ),
            Onsets = ReadList(ReadOnset),
            Aborted = ReadList(ReadOnset),
            Warnings = ReadList(reader.ReadString),
        };
        var spikes = Count();
        batch = batch with
        {
            Units = GC.AllocateUninitializedArray<uint>(spikes),
            Ticks = GC.AllocateUninitializedArray<long>(spikes),
        };
        var stream = reader.BaseStream;
        stream.Position += UnpackSpikes(payload.AsSpan((int)stream.Position), batch.Units.Span, batch.Ticks.Span);
        return stream.Position < payload.Count ? batch with { ClockRun = reader.ReadString() } : batch;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int PackSpikes(ReadOnlySpan<uint> units, ReadOnlySpan<long> ticks, Span<byte> bytes)
    {
        var (at, previous) = (0, 0L);
        for (var i = 0; i < ticks.Length; previous = ticks[i++])
        {
            var step = ticks[i] - previous;
            Put(units[i], bytes, ref at);
            Put((ulong)((step << 1) ^ (step >> 63)), bytes, ref at);
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int UnpackSpikes(ReadOnlySpan<byte> bytes, Span<uint> units, Span<long> ticks)
    {
        var (at, tick) = (0, 0L);
        for (var i = 0; i < ticks.Length; i++)
        {
            units[i] = (uint)Take(bytes, ref at);
            var step = Take(bytes, ref at);
            ticks[i] = tick += (long)(step >> 1) ^ -(long)(step & 1);
        }

        return at;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(ulong value, Span<byte> bytes, ref int at)
    {
        for (; value >= 0x80; value >>= 7)
        {
            bytes[at++] = (byte)(value | 0x80);
        }

        bytes[at++] = (byte)value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Take(ReadOnlySpan<byte> bytes, ref int at)
    {
        // Units mostly take one byte or two, in no order that a branch could predict.
        if (at + 1 < bytes.Length && bytes[at] is var low && bytes[at + 1] is var high && (low & high) < 0x80)
        {
            var more = low >> 7;
            at += 1 + more;
            return (uint)(low & 0x7F | high << 7 & -more);
        }

        var value = 0UL;
        for (var shift = 0; at < bytes.Length; shift += 7)
        {
            value |= (ulong)(bytes[at] & 0x7F) << shift;
            if (bytes[at++] < 0x80)
            {
                return value;
            }
        }

        throw new FormatException();
    }
}
