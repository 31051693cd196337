namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Groups of units that fire together can have a tuning of their own, which no unit's rate shows. Recoding makes it
/// the rate of one more unit. A recoded response is a function of the real one, so it never holds more information.
/// </summary>
internal static class Synchrony
{
    private const int LargestGroup = 8;

    /// <summary>Disjoint groups of at least two units, the most strongly correlated first.</summary>
    public static List<int[]> Groups(NoiseStructure noise)
    {
        List<int[]> groups = [];
        HashSet<int> taken = [];
        foreach (
            var first in Enumerable
                .Range(0, noise.Partners.Length)
                .OrderByDescending(unit => noise.Strongest[unit])
                .Where(unit => !taken.Contains(unit))
        )
        {
            List<int> group = [first];
            foreach (var other in noise.Partners[first])
            {
                if (
                    group.Count < LargestGroup
                    && !taken.Contains(other)
                    && group.TrueForAll(member => noise.FireTogether(member, other))
                )
                {
                    group.Add(other);
                }
            }

            // Part of a chain or of the whole population is no group, and the other decoders suit those better.
            var outside = group
                .SelectMany(member => noise.Partners[member].Where(other => noise.FireTogether(member, other)))
                .Except(group);
            if (group.Count > 1 && outside.Count() < group.Count)
            {
                groups.Add([.. group]);
                taken.UnionWith(group);
            }
        }

        return groups;
    }

    /// <summary>Where several members of a group fire, a unit for the group fires in their place.</summary>
    public static Raster Recode(Raster raster, List<int[]> groups)
    {
        var recoded = new Raster(raster.Bins, raster.Repeats, raster.Units + groups.Count);
        for (var bin = 0; bin < raster.Bins; bin++)
        {
            var length = raster.Units * raster.Words;
            raster.Bits.AsSpan(bin * length, length).CopyTo(recoded.Bits.AsSpan(bin * recoded.Units * raster.Words));
            foreach (var (number, group) in groups.Index())
            {
                for (var w = 0; w < raster.Words; w++)
                {
                    var (one, two, three) = (0UL, 0UL, 0UL);
                    foreach (var member in group)
                    {
                        var fired = raster.Row(bin, member)[w];
                        (one, two, three) = (one | fired, two | one & fired, three | two & fired);
                    }

                    // In a larger group, two often coincide by chance.
                    var several = group.Length > 3 ? three : two;
                    recoded.Row(bin, raster.Units + number)[w] = several;
                    foreach (var member in group)
                    {
                        recoded.Row(bin, member)[w] &= ~several;
                    }
                }
            }
        }

        return recoded;
    }
}
