using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Recordings.Building;

/// <summary>Catches spikes and onsets that are in different units or on different clocks.</summary>
internal static class ClockAgreement
{
    /// <summary>With fewer of the repeats inside the recording than this, no result would mean anything.</summary>
    private const double RefuseBelowShare = 0.2;

    /// <summary>A few repeats may fall outside a recording that was started late or stopped early.</summary>
    private const double WarnBelowShare = 0.8;

    /// <summary>Milliseconds taken for seconds shrink the repeats to a thousandth of the recording.</summary>
    private const double StretchedShare = 0.01;

    /// <summary>
    /// In spikes a second. Real units average more, however little of the recording the repeats fill.
    /// </summary>
    private const double StretchedRate = 0.1;

    /// <summary>Another unit is suggested only if the two ranges would then share this much of their union.</summary>
    private const double PlausibleMatch = 0.05;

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

        // Spike times that are really milliseconds contain every repeat, but stretch until units seem silent.
        var span = spikes.End - spikes.Start;
        var repeatsAreTiny = repeats.End - repeats.Start < StretchedShare * span;
        var stretched = repeatsAreTiny && file.Spikes.Count < StretchedRate * span * file.Units.Count;
        var ranges =
            Invariant($"spikes run from {spikes.Start:0.###} to {spikes.End:0.###} s, and repeats ")
            + Invariant($"from {repeats.Start:0.###} to {repeats.End:0.###} s.");
        if (stretched || inside < RefuseBelowShare)
        {
            throw Refuse.Invalid($"Spikes and repeats barely overlap: {ranges} {Suggestion(spikes, repeats)}");
        }

        if (inside < WarnBelowShare)
        {
            file.Notes.Warn(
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
        IEnumerable<(double Match, string Advice)> Candidates((double PerSecond, string Option) unit)
        {
            var advice = $"The spike times may be in another unit: try --time-unit {unit.Option}.";
            yield return (Match(spikes, repeats, unit.PerSecond), advice);
            advice = $"The onsets may be in another unit: try --onset-unit {unit.Option}.";
            yield return (Match(repeats, spikes, unit.PerSecond), advice);
        }

        var best = Units.SelectMany(Candidates).MaxBy(candidate => candidate.Match);
        return best.Match > PlausibleMatch
            ? best.Advice
            : Invariant($"They may count from different zeros: ")
                + Invariant($"--onset-offset {spikes.Start - repeats.Start:0.###}s would put the first onset on ")
                + Invariant($"the first spike, but only the rig's records can give the exact value.");
    }
}
