using System.Collections.Immutable;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>
/// Four bytes for each of a source's consecutive batches. Adding one shares this one's memory, and writes only where
/// this one never reads.
/// </summary>
/// <param name="First">The first batch's sequence number.</param>
internal sealed record Fingerprints(ulong First)
{
    private const int PerChunk = 1024;

    private ImmutableList<uint[]> Chunks { get; init; } = [];

    private long Count { get; init; }

    public Fingerprints Add(Batch batch)
    {
        var chunks = Count % PerChunk == 0 ? Chunks.Add(new uint[PerChunk]) : Chunks;
        chunks[^1][Count % PerChunk] = Of(batch);
        return this with { Chunks = chunks, Count = Count + 1 };
    }

    public bool Holds(Batch batch)
    {
        var index = batch.Sequence - First;
        return index < (ulong)Count && Chunks[(int)(index / PerChunk)][index % PerChunk] == Of(batch);
    }

    private static uint Of(Batch batch)
    {
        var hash = new XxHash3();
        void Numbers(params ReadOnlySpan<long> numbers) => hash.Append(MemoryMarshal.AsBytes(numbers));
        void Named(long number, string text)
        {
            Numbers(number, text.Length);
            hash.Append(MemoryMarshal.AsBytes(text.AsSpan()));
        }

        hash.Append(MemoryMarshal.AsBytes(batch.Units.Span));
        Numbers(batch.Ticks.Span);
        Numbers(batch.Watermark ?? long.MinValue, batch.Aborted.Count, batch.NewUnits.Count);
        Named(batch.Onsets.Count, batch.ClockRun);
        var rest = batch
            .Onsets.Concat(batch.Aborted)
            .Select(onset => (onset.Tick, onset.Stimulus))
            .Concat(batch.NewUnits.Select(unit => ((long)unit.Number, unit.Name)))
            .Concat(batch.Warnings.Select(text => (0L, text)));
        foreach (var (number, text) in rest)
        {
            Named(number, text);
        }

        return (uint)hash.GetCurrentHashAsUInt64();
    }
}
