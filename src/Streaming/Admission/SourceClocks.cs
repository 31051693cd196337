using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Admission;

/// <summary>What one source has covered of one run.</summary>
/// <param name="Run">The run's index.</param>
/// <param name="AfterPause">All others had gone quiet when it first came.</param>
internal sealed record SourceClock(int Run, bool AfterPause)
{
    public long? First { get; init; }

    public long? Newest { get; init; }

    public long? LatestOnset { get; init; }

    public bool SendsWatermarks { get; init; }

    /// <summary>A bit for each unit of which it has sent a spike.</summary>
    public ulong[] Fired { get; private init; } = [];

    public bool HasAny(Column<ushort> units) => units.Any(unit => Has(Fired, unit));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SourceClock With(ReadOnlySpan<ushort> units)
    {
        var fired = Fired;
        foreach (var unit in units)
        {
            if (!Has(fired, unit))
            {
                fired = [.. fired, .. new ulong[Math.Max(0, unit / 64 + 1 - fired.Length)]];
                fired[unit / 64] |= 1UL << unit;
            }
        }

        return fired == Fired ? this : this with { Fired = fired };
    }

    private static bool Has(ulong[] bits, int unit) => unit >> 6 < bits.Length && (bits[unit >> 6] >> unit & 1) != 0;
}

/// <summary>Finds the time that nobody covered when one sender took over from another. Immutable.</summary>
internal sealed record SourceClocks
{
    public ImmutableSortedDictionary<string, SourceClock> ByName { get; private init; } =
        ImmutableSortedDictionary.Create<string, SourceClock>(StringComparer.Ordinal);

    // The two may also be sending side by side, which the earlier one shows by going on.
    private ImmutableList<(string Earlier, Hole Between)> Handovers { get; init; } = [];

    public SourceClock this[string name] => ByName[name];

    public SourceClocks With(string name, SourceClock source) => this with { ByName = ByName.SetItem(name, source) };

    /// <summary>The source that last sent any of these units in this run.</summary>
    public string? Owner(Column<ushort> units, int run) => Latest(source => source.Run == run && source.HasAny(units));

    /// <summary>Notes ticks that are believed, and adds any stretch of unexplained silence to the holes.</summary>
    public SourceClocks Cover(AdmittedBatch batch, long first, long last, List<Hole> holes)
    {
        var (source, handovers) = (this[batch.Source], Handovers);
        first = source.First ?? first;
        if (source.Fired.Length == 0 && batch.Ticks.Length > 0)
        {
            var earlier = Owner(batch.Units, source.Run);
            earlier ??= source.AfterPause ? Latest(other => other.Run == source.Run && other.Fired.Length > 0) : null;
            if (earlier is not null && this[earlier].Newest is long end && end < first)
            {
                // Without watermarks, its last spike does not say where it stopped.
                holes.Add(new(end, first, Certain: false));
                handovers = this[earlier].SendsWatermarks ? handovers.Add((earlier, new(end, first))) : handovers;
            }
        }

        source = source.With(batch.Units.Span) with
        {
            First = first,
            Newest = Math.Max(source.Newest ?? last, last),
            SendsWatermarks = source.SendsWatermarks || batch.Watermark is not null,
        };
        handovers = handovers.RemoveAll(one => one.Earlier == batch.Source && last > one.Between.Start);
        return With(batch.Source, source) with { Handovers = handovers };
    }

    /// <summary>Adds to the holes the handovers that were complete before this tick.</summary>
    public SourceClocks Settle(long before, List<Hole> holes)
    {
        if (Handovers.IsEmpty)
        {
            return this;
        }

        holes.AddRange(Handovers.Select(one => one.Between).Where(hole => hole.End <= before));
        return this with { Handovers = Handovers.RemoveAll(one => one.Between.End <= before) };
    }

    private string? Latest(Func<SourceClock, bool> counts) =>
        ByName.Where(entry => counts(entry.Value)).OrderBy(entry => entry.Value.Newest).LastOrDefault().Key;
}
