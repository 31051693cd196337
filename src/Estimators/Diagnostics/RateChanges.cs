using MathNet.Numerics.Statistics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>A run of consecutive repeats, and how its firing compares with that in all the others.</summary>
internal sealed record RateChange(int First, int Count, double Ratio);

/// <summary>Looks for changes in a series of firing counts, one for each repeat.</summary>
internal static class RateChanges
{
    /// <summary>The repeats with almost none of the usual firing.</summary>
    public static int[] Empty(double[] counts)
    {
        var usual = counts.Median();
        var noise = Noise(counts);
        return
        [
            .. Enumerable
                .Range(0, counts.Length)
                .Where(r => usual >= 20 && counts[r] < 0.2 * usual && usual - counts[r] > 4 * noise),
        ];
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

        // The noise is itself estimated, poorly so from few repeats, and counts have heavier tails than a Gaussian.
        var bar = sigmas * (1 + 8.0 / counts.Length) * Noise(counts);
        RateChange? found = null;
        for (var length = 2; length <= counts.Length / 2; length += 1 + length / 4)
        {
            for (var first = 0; first < counts.Length - length + 1 + length / 4; first += 1 + length / 4)
            {
                var start = Math.Min(first, counts.Length - length);
                var inside = (sums[start + length] - sums[start]) / length;
                var outside = (sums[^1] - inside * length) / (counts.Length - length);
                var size = Math.Abs(inside - outside) / Math.Sqrt(1.0 / length + 1.0 / (counts.Length - length));
                if (
                    size > bar
                    && Math.Max(inside, outside) > factor * Math.Min(inside, outside)
                    && Math.Max(inside, outside) >= 10
                    && outside > 0
                )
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
        var (first, last) = (
            Array.FindIndex(counts, count => count > 0),
            Array.FindLastIndex(counts, count => count > 0)
        );
        if (last - first < 1)
        {
            return default;
        }

        var present = counts[first..(last + 1)];
        var mean = present.Average();

        // Spikes come in bursts, so a silent repeat is likelier than Poisson's exp(−mean): the variance says by how
        // much.
        var logSilent = Math.Max(
            -mean * mean / Math.Max(mean, 2 * present.Variance()),
            Math.Log((double)present.Count(count => count == 0) / present.Length)
        );
        bool Unlikely(int silent) => silent >= 2 && silent * logSilent < -16 && present.Length * mean >= 30;
        return (Unlikely(first), Unlikely(counts.Length - 1 - last));
    }

    // From successive differences, which a slow change hardly touches, and never less than the counts' own shot noise.
    private static double Noise(double[] counts) =>
        Math.Max(
            1.4826 / Math.Sqrt(2) * counts.Zip(counts.Skip(1), (a, b) => Math.Abs(a - b)).Median(),
            Math.Sqrt(counts.Average())
        );
}
