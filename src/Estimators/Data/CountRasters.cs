using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>
/// What is done to rasters of counts, cell by cell. Those of 0 or 1 have quicker ways, a word at a time.
/// </summary>
internal static class CountRasters
{
    private const int BinsPerChunk = 16;

    /// <summary>
    /// Permutes each unit's repeats, independently in every bin. The permutations depend on the raster's shape alone,
    /// and it may be one of 0 or 1.
    /// </summary>
    public static Raster Shuffled(Raster raster, int number, Workers workers)
    {
        var shuffled = new Raster(raster.Bins, raster.Repeats, raster.Units, raster.HasCounts);
        workers.ForRanges(raster.Bins, BinsPerChunk, (start, end) =>
        {
            var random = new SplitMix(number, raster.Repeats, start);
            for (var bin = start; bin < end; bin++)
            {
                for (var unit = 0; unit < raster.Units; unit++)
                {
                    var order = random.Permutation(raster.Repeats);
                    for (var repeat = 0; repeat < order.Length; repeat++)
                    {
                        shuffled.Add(bin, repeat, unit, raster.Spikes(bin, order[repeat], unit));
                    }
                }
            }
        });
        return shuffled;
    }

    /// <summary>Over repeats: the sum of a unit's responses, and of their squares.</summary>
    public static (double Sum, double Squares) Sums(this Raster raster, int bin, int unit)
    {
        if (!raster.HasCounts)
        {
            return (raster.Count(bin, unit), raster.Count(bin, unit));
        }

        var (sum, squares) = (0L, 0L);
        foreach (long count in raster.Counts(bin, unit))
        {
            (sum, squares) = (sum + count, squares + count * count);
        }

        return (sum, squares);
    }

    public static bool HaveSameCounts(this Responses responses, int first, int second) =>
        responses.Rasters.All(raster =>
            Enumerable
                .Range(0, raster.Bins)
                .All(bin => raster.Counts(bin, first).SequenceEqual(raster.Counts(bin, second)))
        );
}
