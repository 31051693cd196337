using System.Runtime.InteropServices;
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

    /// <summary>
    /// In seconds: the step that the times are rounded to, or 0 if none shows. Floating-point times are coarsest at the
    /// end, so that is where it looks.
    /// </summary>
    public static double Resolution(TimeOrderedSpikes spikes)
    {
        // Longer gaps would multiply the error of the step. By chance, under a third lie near a whole number of steps.
        const int Looked = 4000,
            FewestGaps = 50,
            MostSteps = 8;
        const double Near = 0.15,
            LeastShare = 0.95;

        var ticks = spikes.Latest(Looked);
        double[] gaps = [.. ticks.Zip(ticks.Skip(1), (a, b) => (double)b - a).Where(gap => gap > 0).Order()];
        if (gaps.Length < FewestGaps)
        {
            return 0;
        }

        // A few gaps, as between trials that were laid end to end, may be shorter than the step.
        var shortest = gaps[(int)((1 - LeastShare) / 2 * gaps.Length)];
        var step = gaps.Where(gap => Math.Abs(gap / shortest - 1) < Near).Average();
        double[] steps = [.. gaps.Select(gap => gap / step).Where(count => count < MostSteps + 0.5)];
        var whole = steps.Count(count => Math.Round(count) > 0 && Math.Abs(count - Math.Round(count)) < Near);
        return whole >= FewestGaps && whole >= LeastShare * steps.Length && step < Limits.LongestDuration.Nanoseconds
            ? step / Duration.PerSecond
            : 0;
    }

    /// <summary>Warns of two units that share most spikes within a millisecond.</summary>
    public static void WarnOfDoubleCounting(IEnumerable<Spike> spikes, IReadOnlyList<Unit> units, ReadingNotes notes)
    {
        // Each of the first spikes, with the earliest that lies within a millisecond before it.
        List<(Spike Spike, int Near)> first = [];
        var (near, work, finest) = (0, 0, long.MaxValue);
        foreach (var spike in spikes.Take(MostSpikes).TakeWhile(_ => work < MostPairs))
        {
            while (near < first.Count && spike.Tick - first[near].Spike.Tick > Millisecond)
            {
                near++;
            }

            finest =
                first is [.., var (last, _)] && spike.Tick > last.Tick
                    ? Math.Min(finest, spike.Tick - last.Tick)
                    : finest;
            work += first.Count - near;
            first.Add((spike, near));
        }

        // Times that were made from wider bins coincide by themselves.
        if (finest > Millisecond)
        {
            return;
        }

        var (counts, shared) = (new int[units.Count], new Dictionary<(uint, uint), int>());
        for (var i = 0; i < first.Count; i++)
        {
            var unit = first[i].Spike.Unit;
            counts[unit]++;
            for (var j = first[i].Near; j < i; j++)
            {
                if (first[j].Spike.Unit is var other && other != unit)
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(
                        shared,
                        (Math.Min(unit, other), Math.Max(unit, other)),
                        out _
                    )++;
                }
            }
        }

        string Name(uint unit) => Names.Excerpt(units[(int)unit].Name);
        string[] pairs =
        [
            .. from pair in shared
            let fewer = Math.Min(counts[pair.Key.Item1], counts[pair.Key.Item2])
            where pair.Value >= FewestShared && 2 * pair.Value > fewer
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
