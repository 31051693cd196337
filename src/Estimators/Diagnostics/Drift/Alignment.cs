using MathNet.Numerics.Statistics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Finds repeats whose spikes do not fall where the other repeats' do.</summary>
internal static class Alignment
{
    // A change of gain leaves a repeat matching fairly well. A misaligned one keeps less than this share of the match.
    private const double Mismatch = 0.6;

    // Every repeat is tested after every repeat, so chance must almost never pass.
    private const double Sigmas = 5;

    // A mean over fewer spikes is too far from Gaussian for standard errors to apply.
    private const int FewestSpikes = 20;

    // Plenty to see a shift, and a bound on the time that the search takes. The shift is in bins.
    private const int LongestShift = 100;
    private const int UnitsSearched = 64;

    // Gives a silent raster a correlation of zero.
    private const double LeastSquares = 1e-12;

    /// <summary>The repeats that match the rest much worse than is usual.</summary>
    public static int[] Outliers(Raster raster)
    {
        // A repeat's score: how much more often than average the other repeats fire where it does, per spike.
        var (scores, squares) = (new double[raster.Repeats], new double[raster.Repeats]);
        var spikes = new int[raster.Repeats];
        var means = MeanCounts(raster);
        raster.ForEachFiring(
            (bin, repeat, unit, _) =>
            {
                var excess = raster.Count(bin, unit) - 1 - means[unit] * (raster.Repeats - 1) / raster.Repeats;
                scores[repeat] += excess;
                squares[repeat] += excess * excess;
                spikes[repeat]++;
            }
        );

        int[] judged = [.. Enumerable.Range(0, raster.Repeats).Where(repeat => spikes[repeat] >= FewestSpikes)];
        double Score(int repeat) => scores[repeat] / spikes[repeat];
        var usual = judged.Select(Score).Median();
        var spread =
            RateChanges.SigmasPerMedianDeviation * judged.Select(repeat => Math.Abs(Score(repeat) - usual)).Median();
        double Error(int repeat) => Math.Max(spread, Math.Sqrt(squares[repeat]) / spikes[repeat]);
        bool IsOff(int repeat) => Score(repeat) < Mismatch * usual && usual - Score(repeat) > Sigmas * Error(repeat);
        return usual > 0 ? [.. judged.Where(IsOff)] : [];
    }

    /// <summary>
    /// Whether the later half of the repeats matches the earlier half much worse than either matches itself, as after a
    /// lost trigger. Then too many repeats are off for any to be an outlier.
    /// </summary>
    public static bool HalvesDiffer(Raster raster)
    {
        var length = raster.Repeats / 4 * 2;
        (Raster Even, Raster Odd) Interleaved(int start)
        {
            var repeats = Enumerable.Range(start, length).ToLookup(repeat => repeat % 2);
            return (raster.SelectRepeats([.. repeats[0]]), raster.SelectRepeats([.. repeats[1]]));
        }

        var (early, late) = (Interleaved(0), Interleaved(length));
        var own = (Match(early.Even, early.Odd, 0).Correlation + Match(late.Even, late.Odd, 0).Correlation) / 2;
        var (across, error) = Match(early.Even, late.Odd, 0);
        return across < Mismatch * own && own - across > 2 * Sigmas * error;
    }

    /// <summary>
    /// By how many bins the given repeats' responses come later than the others', or 0 if no shift clearly helps.
    /// </summary>
    public static int Shift(Raster raster, IReadOnlyList<int> repeats)
    {
        var stride = raster.Units / UnitsSearched + 1;
        var few = raster.SelectUnits([.. Enumerable.Range(0, raster.Units).Where(unit => unit % stride == 0)]);
        var suspects = few.SelectRepeats(repeats);
        var others = few.SelectRepeats([.. Enumerable.Range(0, raster.Repeats).Except(repeats)]);
        var reach = Math.Min(LongestShift, raster.Bins / 2);
        var (shift, best) = Enumerable
            .Range(-reach, 2 * reach + 1)
            .Select(lag => (Lag: lag, Match: Match(others, suspects, lag)))
            .MaxBy(entry => entry.Match.Correlation);
        return best.Correlation - Match(others, suspects, 0).Correlation > Sigmas * best.Error ? shift : 0;
    }

    // The correlation of two sets of repeats' counts, with each unit's mean removed, and its size by chance.
    private static (double Correlation, double Error) Match(Raster first, Raster second, int lag)
    {
        double[] a = MeanCounts(first),
            b = MeanCounts(second);
        double xy = 0,
            xx = LeastSquares,
            yy = LeastSquares,
            cells = 0;
        for (var bin = Math.Max(0, -lag); bin < Math.Min(first.Bins, first.Bins - lag); bin++)
        {
            for (var unit = 0; unit < first.Units; unit++)
            {
                var (x, y) = (first.Count(bin, unit) - a[unit], second.Count(bin + lag, unit) - b[unit]);
                (xy, xx, yy) = (xy + x * y, xx + x * x, yy + y * y);
                cells++;
            }
        }

        return (xy / Math.Sqrt(xx * yy), 1 / Math.Sqrt(cells));
    }

    private static double[] MeanCounts(Raster raster)
    {
        var means = new double[raster.Units];
        for (var bin = 0; bin < raster.Bins; bin++)
        {
            for (var unit = 0; unit < raster.Units; unit++)
            {
                means[unit] += (double)raster.Count(bin, unit) / raster.Bins;
            }
        }

        return means;
    }
}
