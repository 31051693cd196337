using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Finds repeats that are copies of others, and not just alike by chance.</summary>
internal static class DuplicateTrials
{
    // So many different responses all occur an even number of times less than once in 65,000.
    private const int FewestEvenResponses = 16;

    // Chance makes near matches far more often than exact ones. So a response that has this many firings, and differs
    // in as many from all but its copies, has none by chance.
    private const int Distinct = 10;

    /// <summary>How many repeats are copies of an earlier one of the same stimulus.</summary>
    public static int Count(IEnumerable<Raster> stimuli)
    {
        var (responses, odd, alike, copied) = (0, 0, 0, 0);
        foreach (var raster in stimuli)
        {
            var (hashes, firings) = (new ulong[raster.Repeats], new int[raster.Repeats]);
            raster.ForEachFiring(
                (bin, repeat, unit, spikes) =>
                {
                    hashes[repeat] += new SplitMix(bin, unit, spikes).NextBits();
                    firings[repeat]++;
                }
            );
            int[][] groups = [.. Enumerable.Range(0, raster.Repeats).GroupBy(r => hashes[r]).Select(g => g.ToArray())];
            var rich = Array.FindAll(groups, group => group.Length > 1 && firings[group[0]] >= Distinct);
            responses += groups.Length;
            odd += groups.Count(group => group.Length % 2 == 1);
            alike += raster.Repeats - groups.Length;
            copied +=
                rich.MaxBy(group => firings[group[0]]) is { } richest && IsAlone(raster, richest[0], firings)
                    ? rich.Sum(group => group.Length - 1)
                    : 0;
        }

        return odd == 0 && responses >= FewestEvenResponses ? alike : copied;
    }

    private static bool IsAlone(Raster raster, int repeat, int[] firings)
    {
        var differences = Array.ConvertAll(firings, _ => firings[repeat]);
        raster.ForEachFiring(
            (bin, other, unit, spikes) =>
                differences[other] += raster.Spikes(bin, repeat, unit) switch
                {
                    0 => 1,
                    var own => own == spikes ? -1 : 0,
                }
        );
        return differences.All(count => count is 0 or >= Distinct);
    }
}
