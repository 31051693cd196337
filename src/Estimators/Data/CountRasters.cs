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
            var random = workers.Random(number, raster.Repeats, start);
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

    /// <summary>
    /// Replaces counts far above any that a unit usually reaches by the most that it does. One burst would otherwise
    /// set the unit's rates and its Fano factor, and hide all the other repeats. Where most units burst at once, they
    /// get their median counts, which point to no bin. The rule does not know the stimulus, so it adds no information.
    /// </summary>
    public static Responses Winsorised(this Responses responses)
    {
        // Of the repeats' highest counts, this share is usual. A Poisson count all but never passes the fence.
        const double Usual = 0.9;
        static int Fence(int usual) => 2 * usual + 5;

        if (!responses.HasCounts)
        {
            return responses;
        }

        int[] Highest(Raster raster, int unit) =>
            [
                .. Enumerable
                    .Range(0, raster.Repeats)
                    .Select(repeat => Enumerable.Range(0, raster.Bins).Max(bin => raster.Spikes(bin, repeat, unit)))
                    .Order(),
            ];
        (int Usual, int Most) Reach(int unit)
        {
            int[][] highest = [.. responses.Rasters.Select(raster => Highest(raster, unit))];
            return (highest.Max(of => Math.Max(1, of[(int)(Usual * (of.Length - 1))])), highest.Max(of => of[^1]));
        }

        (int Usual, int Most)[] units = [.. Enumerable.Range(0, responses.Units).Select(Reach)];
        if (units.All(unit => unit.Most <= Fence(unit.Usual)))
        {
            return responses;
        }

        int Median(int unit) =>
            (
                from raster in responses.Rasters
                from trial in Enumerable.Range(0, raster.Bins * raster.Repeats)
                select raster.Spikes(trial % raster.Bins, trial / raster.Bins, unit)
            )
                .Order()
                .ElementAt((int)(responses.Samples / 2));
        var medians = new int?[units.Length];
        int Kept(Raster raster, int bin, int repeat, int unit)
        {
            bool Bursts(int which) => raster.Spikes(bin, repeat, which) > Fence(units[which].Usual);
            return !Bursts(unit) ? raster.Spikes(bin, repeat, unit)
                : Enumerable.Range(0, units.Length).Count(Bursts) > Math.Max(1, units.Length / 2)
                    ? medians[unit] ??= Median(unit)
                : units[unit].Usual;
        }

        return responses.Select(raster =>
            Raster.CreateCounts(raster.Bins, raster.Repeats, raster.Units, (bin, repeat, unit) =>
                Kept(raster, bin, repeat, unit)
            )
        );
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

    /// <summary>Whether a unit has more than one response, in any bin or repeat.</summary>
    public static bool Varies(this Responses responses, int unit)
    {
        double first = responses.Rasters[0].Spikes(0, 0, unit);
        return responses.Rasters.Any(raster =>
            Enumerable
                .Range(0, raster.Bins)
                .Any(bin => raster.Sums(bin, unit) != (first * raster.Repeats, first * first * raster.Repeats))
        );
    }

    public static bool HaveSameCounts(this Responses responses, int first, int second) =>
        responses.Rasters.All(raster =>
            Enumerable
                .Range(0, raster.Bins)
                .All(bin => raster.Counts(bin, first).SequenceEqual(raster.Counts(bin, second)))
        );
}
