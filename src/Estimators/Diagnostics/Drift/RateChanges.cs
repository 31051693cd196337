using MathNet.Numerics.Statistics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>A run of consecutive repeats, and how its firing compares with that in all the others.</summary>
internal sealed record RateChange(int First, int Count, double Ratio);

/// <summary>Looks for changes in a series of firing counts, one for each repeat.</summary>
internal static class RateChanges
{
    /// <summary>A Gaussian's standard deviation over its median absolute deviation.</summary>
    public const double SigmasPerMedianDeviation = 1.4826;

    // An empty repeat has less firing than a change of state would leave, and by more than chance. With a lower usual
    // count, chance alone empties repeats.
    private const double EmptyShare = 0.2;
    private const double EmptySigmas = 4;
    private const int FewestUsualSpikes = 20;

    // The noise is itself estimated, poorly so from few repeats, and counts have heavier tails than a Gaussian. So the
    // bar for a drift is raised: at this many repeats it is doubled.
    private const double RepeatsThatDoubleTheBar = 8;

    // Per repeat. Smaller counts are too far from Gaussian for standard errors to apply.
    private const int FewestDriftingSpikes = 10;

    // Runs that differ by less than a quarter of their length look alike, so not all are tried.
    private const int StepsPerRun = 4;

    // An absence is a silence with a chance of about 1 in 10 million, since every unit is tested after every repeat.
    // That chance needs enough spikes to be estimated from, and one silent repeat may be the rig's fault.
    private const double LogChanceOfAbsence = -16;
    private const int FewestSpikesWhilePresent = 30;
    private const int FewestSilentRepeats = 2;

    /// <summary>The repeats with almost none of the usual firing.</summary>
    public static int[] Empty(double[] counts)
    {
        var usual = counts.Median();
        var noise = Noise(counts);
        bool IsEmpty(int repeat) => counts[repeat] < EmptyShare * usual && usual - counts[repeat] > EmptySigmas * noise;
        return usual >= FewestUsualSpikes ? [.. Enumerable.Range(0, counts.Length).Where(IsEmpty)] : [];
    }

    /// <summary>
    /// The run that differs most clearly from the rest, if it does by this many standard errors and by this factor.
    /// </summary>
    public static RateChange? Drift(double[] counts, double sigmas, double factor)
    {
        var sums = new double[counts.Length + 1];
        for (var r = 0; r < counts.Length; r++)
        {
            sums[r + 1] = sums[r] + counts[r];
        }

        var bar = sigmas * (1 + RepeatsThatDoubleTheBar / counts.Length) * Noise(counts);
        RateChange? found = null;
        for (var length = 2; length <= counts.Length / 2; length += Step(length))
        {
            for (var first = 0; first < counts.Length - length + Step(length); first += Step(length))
            {
                var start = Math.Min(first, counts.Length - length);
                var inside = (sums[start + length] - sums[start]) / length;
                var outside = (sums[^1] - inside * length) / (counts.Length - length);
                var size = Math.Abs(inside - outside) / Math.Sqrt(1.0 / length + 1.0 / (counts.Length - length));
                var (lower, higher) = (Math.Min(inside, outside), Math.Max(inside, outside));
                if (size > bar && higher > factor * lower && higher >= FewestDriftingSpikes && outside > 0)
                {
                    (found, bar) = (new(start, length, inside / outside), size);
                }
            }
        }

        return found;
    }

    /// <summary>
    /// Whether a unit is silent in the first or the last repeats, for longer than its firing in the others allows.
    /// </summary>
    public static (bool Appears, bool Vanishes) Absence(double[] counts)
    {
        var first = Array.FindIndex(counts, count => count > 0);
        var last = Array.FindLastIndex(counts, count => count > 0);
        if (last - first < 1)
        {
            return default;
        }

        var present = counts[first..(last + 1)];
        var mean = present.Average();

        // Spikes come in bursts, so a silent repeat is likelier than Poisson's exp(−mean): the variance says by how
        // much.
        var logFromBursts = -mean * mean / Math.Max(mean, 2 * present.Variance());
        var logObserved = Math.Log((double)present.Count(count => count == 0) / present.Length);
        var logSilent = Math.Max(logFromBursts, logObserved);
        var enoughSpikes = present.Length * mean >= FewestSpikesWhilePresent;
        bool Unlikely(int silent) =>
            enoughSpikes && silent >= FewestSilentRepeats && silent * logSilent < LogChanceOfAbsence;
        return (Unlikely(first), Unlikely(counts.Length - 1 - last));
    }

    private static int Step(int length) => 1 + length / StepsPerRun;

    // From successive differences, which a slow change hardly touches, and never less than the counts' own shot noise.
    private static double Noise(double[] counts)
    {
        var usualStep = counts.Zip(counts.Skip(1), (a, b) => Math.Abs(a - b)).Median();
        return Math.Max(SigmasPerMedianDeviation / Math.Sqrt(2) * usualStep, Math.Sqrt(counts.Average()));
    }
}
