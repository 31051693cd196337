using MathNet.Numerics.Statistics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// Finds a latency that grows in proportion to the time, and so far that the repeats no longer have a mean response
/// to be matched with.
/// </summary>
internal static class ClockSkew
{
    // In bins. Less is measured by Latencies, and more is as unlikely as a clock that is off by a thousandth.
    private const int LeastCreep = 4,
        MostCreep = 200;
    private const double MostSkew = 1e-3;

    // So many show it, and bound the time that the search takes.
    private const int UnitsSearched = 64,
        FiringsSearched = 30_000;

    // Many creeps are tried after every repeat.
    private const double Sigmas = 8;

    /// <summary>By how many bins the last repeat's responses come later than the first's, or 0.</summary>
    /// <param name="raster">In the order of time.</param>
    /// <param name="onsets">Of its repeats, in bins.</param>
    public static int Creep(Raster raster, double[] onsets)
    {
        var span = onsets[^1] - onsets[0];
        var reach = (int)Math.Min(Math.Min(MostCreep, raster.Bins - 1), MostSkew * span);
        if (reach < 2 * LeastCreep)
        {
            return 0;
        }

        var stride = raster.Units / UnitsSearched + 1;
        var ofUnits = Enumerable.Range(0, raster.Units).Select(_ => new List<(int Bin, int Repeat)>()).ToArray();
        raster.ForEachFiring(
            (bin, repeat, unit, _) =>
            {
                if (unit % stride == 0)
                {
                    ofUnits[unit].Add((bin, repeat));
                }
            }
        );
        var taken = 0;
        var units = ofUnits.TakeWhile(unit => (taken += unit.Count) - unit.Count < FiringsSearched).ToArray();

        // The pairs of repeats that fire in the same bin once a creep is taken out. Bins wrap, so none is lost.
        double Coincidences(int creep)
        {
            var shifts = Array.ConvertAll(onsets, onset => (int)Math.Round(creep * (onset - onsets[0]) / span));
            var (counts, pairs) = (new int[raster.Bins], 0L);
            foreach (var unit in units)
            {
                Array.Clear(counts);
                foreach (var (bin, repeat) in unit)
                {
                    pairs += counts[(bin - shifts[repeat] + raster.Bins) % raster.Bins]++;
                }
            }

            return pairs;
        }

        double[] scores = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(Coincidences)];
        var (best, usual) = (Array.IndexOf(scores, scores.Max()) - reach, scores.Median());
        var steps = scores.Zip(scores.Skip(1), (a, b) => Math.Abs(a - b));
        var noise = Math.Max(Math.Sqrt(usual + 1), RateChanges.SigmasPerMedianDeviation * steps.Median());
        var asRecorded = Math.Max(usual, scores[reach]);
        return Math.Abs(best) >= LeastCreep && scores.Max() - asRecorded > Sigmas * noise ? best : 0;
    }
}
