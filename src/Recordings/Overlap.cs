using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Recordings;

/// <summary>Catches spikes and onsets that are in different units or on different clocks.</summary>
internal static class Overlap
{
    private static readonly (double PerSecond, string Option)[] Units =
    [
        (1e3, "ms"),
        (1e6, "us"),
        (1e9, "ns"),
        .. new[] { 10_000, 20_000, 25_000, 30_000, 40_000, 50_000 }.Select(rate =>
            ((double)rate, Invariant($"samples --sample-rate {rate} (or your own rate)"))
        ),
    ];

    public static void Check(SpikeFile file, IReadOnlyList<Onset> onsets, long duration)
    {
        if (file.Spikes.Count == file.Spikes.Negative || onsets[0].Tick < 0)
        {
            return;
        }

        var spikes = (Start: file.Spikes.First / 1e9, End: file.Spikes.Last / 1e9);
        var repeats = (Start: onsets[0].Tick / 1e9, End: (onsets[^1].Tick + duration) / 1e9);
        var inside =
            onsets.Count(onset => onset.Tick + duration > file.Spikes.First && onset.Tick <= file.Spikes.Last)
            / (double)onsets.Count;

        // Spike times that are really milliseconds contain every repeat, but stretch so far that units hardly seem to
        // fire.
        var span = spikes.End - spikes.Start;
        var stretched = repeats.End - repeats.Start < 0.01 * span && file.Spikes.Count < 0.1 * span * file.Units.Count;
        var ranges =
            Invariant($"spikes run from {spikes.Start:0.###} to {spikes.End:0.###} s, and repeats ")
            + Invariant($"from {repeats.Start:0.###} to {repeats.End:0.###} s.");
        if (stretched || inside < 0.2)
        {
            throw Refuse.Invalid($"Spikes and repeats barely overlap: {ranges} {Suggestion(spikes, repeats)}");
        }

        if (inside < 0.8)
        {
            file.Findings.Warn(
                $"Only {100 * inside:0}% of the repeats lie within the recording: "
                    + $"{ranges} {Suggestion(spikes, repeats)}"
            );
        }
    }

    private static string Suggestion((double Start, double End) spikes, (double Start, double End) repeats)
    {
        static double Match((double Start, double End) a, (double Start, double End) b, double scale) =>
            (Math.Min(a.End / scale, b.End) - Math.Max(a.Start / scale, b.Start))
            / (Math.Max(a.End / scale, b.End) - Math.Min(a.Start / scale, b.Start));
        var (match, advice) = Units
            .SelectMany(unit =>
                new[]
                {
                    (
                        Match(spikes, repeats, unit.PerSecond),
                        $"The spike times may be in another unit: try --time-unit {unit.Option}."
                    ),
                    (
                        Match(repeats, spikes, unit.PerSecond),
                        $"The onsets may be in another unit: try --onset-unit {unit.Option}."
                    ),
                }
            )
            .MaxBy(candidate => candidate.Item1);
        return match > 0.05
            ? advice
            : Invariant($"They may count from different zeros: ")
                + Invariant($"--onset-offset {spikes.Start - repeats.Start:0.###}s would put the first onset on ")
                + Invariant($"the first spike, but only the rig's records can give the exact value.");
    }
}
