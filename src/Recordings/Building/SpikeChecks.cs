using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Building;

/// <summary>Faults that only the spikes' exact times show.</summary>
internal static class SpikeChecks
{
    private const long Millisecond = Duration.PerSecond / 1000;

    // The first spikes show double counting as well as all do.
    private const int MostSpikes = 1_000_000,
        MostPairs = 3_000_000,
        FewestShared = 20,
        PairsNamed = 5;

    // The spikes before and after a wrap lie within this share of its period of it.
    private const double NearWrap = 0.97;

    // In ticks a second: counters that seconds may have been worked out from.
    private static readonly double[] UsualClocks = [1e6, 10_000, 20_000, 25_000, 30_000, 32_000, 40_000, 50_000];

    /// <param name="what">Names the times.</param>
    /// <param name="drop">The furthest that they go back, in nanoseconds.</param>
    /// <param name="notes">Where to warn.</param>
    public static void WarnIfWrapped(string what, double drop, ReadingNotes notes)
    {
        var periods = notes
            .Scales.Select(scale => scale.PerSecond)
            .Concat(UsualClocks)
            .Select(rate => Math.Pow(2, 32) / rate * Duration.PerSecond);
        if (periods.Any(period => drop > NearWrap * period && drop <= period))
        {
            notes.Warn(
                $"The {what} jump back by {drop / Duration.PerSecond:0} s, as when a counter of 32 bits wraps around. "
                    + $"Later times then lie over earlier ones: export them as 64-bit numbers."
            );
        }
    }

    /// <summary>Warns of two units that share most spikes within a millisecond.</summary>
    public static void WarnOfDoubleCounting(IEnumerable<Spike> spikes, IReadOnlyList<Unit> units, ReadingNotes notes)
    {
        var (counts, recent, work, finest) = (new int[units.Count], new Queue<Spike>(), 0, long.MaxValue);
        Dictionary<(uint, uint), int> shared = [];
        long? last = null;
        foreach (var spike in spikes.Take(MostSpikes).TakeWhile(_ => work < MostPairs))
        {
            (finest, last) = (spike.Tick > last ? Math.Min(finest, spike.Tick - last.Value) : finest, spike.Tick);
            while (recent.TryPeek(out var oldest) && spike.Tick - oldest.Tick > Millisecond)
            {
                recent.Dequeue();
            }

            foreach (var other in recent.Where(other => other.Unit != spike.Unit))
            {
                var pair = (Math.Min(spike.Unit, other.Unit), Math.Max(spike.Unit, other.Unit));
                shared[pair] = shared.GetValueOrDefault(pair) + 1;
            }

            work += recent.Count;
            counts[spike.Unit]++;
            recent.Enqueue(spike);
        }

        string Name(uint unit) => Names.Excerpt(units[(int)unit].Name);

        // Times that were made from wider bins coincide by themselves.
        string[] pairs =
        [
            .. from pair in shared
            let fewer = Math.Min(counts[pair.Key.Item1], counts[pair.Key.Item2])
            where finest <= Millisecond && pair.Value >= FewestShared && 2 * pair.Value > fewer
            orderby pair.Key
            select $"'{Name(pair.Key.Item1)}' and '{Name(pair.Key.Item2)}'",
        ];
        if (pairs.Length > 0)
        {
            var more =
                pairs.Length > PairsNamed
                    ? FormattableString.Invariant($", and {pairs.Length - PairsNamed} more pairs")
                    : "";
            notes.Warn(
                $"These units share most of their spikes within a millisecond: "
                    + $"{string.Join("; ", pairs.Take(PairsNamed))}{more}. "
                    + $"One cell counted twice is pure false correlation: exclude one of each pair."
            );
        }
    }
}
