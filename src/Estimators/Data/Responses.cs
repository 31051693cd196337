using System.IO.Hashing;
using System.Runtime.InteropServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>
/// One population's responses to one or several stimuli. Every (stimulus, bin) is one equally likely stimulus value
/// with its own number of repeats, so stimuli shown equally often are joined into one raster.
/// </summary>
internal sealed class Responses
{
    public Responses(params IEnumerable<Raster> stimuli)
    {
        Raster[] all = [.. stimuli];
        if (all.Length == 0 || all.Any(raster => (raster.Units, raster.HasCounts) != (all[0].Units, all[0].HasCounts)))
        {
            throw new ArgumentException(
                "Give at least one raster, and the same units and kind of response in each.",
                nameof(stimuli)
            );
        }

        Rasters = [.. Grouped(all, raster => raster.Repeats).Select(group => Raster.Concatenate([.. group]))];
    }

    private Responses(IReadOnlyList<Raster> inOrder, Func<Raster, Raster> change) =>
        Rasters = [.. inOrder.Select(change)];

    /// <summary>As they were <see cref="Grouped"/> at first. A change may leave two with as many repeats.</summary>
    public IReadOnlyList<Raster> Rasters { get; }

    public int Units => Rasters[0].Units;

    public bool HasCounts => Rasters[0].HasCounts;

    public int Bins => Rasters.Sum(raster => raster.Bins);

    /// <summary>The repeats of the stimulus shown least often.</summary>
    public int Repeats => Rasters.Min(raster => raster.Repeats);

    public long Samples => Rasters.Sum(raster => (long)raster.Bins * raster.Repeats);

    /// <summary>The order in which stimuli's bins come: by the first stimulus that was shown as often.</summary>
    public static IEnumerable<IEnumerable<T>> Grouped<T>(IEnumerable<T> stimuli, Func<T, int> repeats) =>
        stimuli.GroupBy(repeats);

    /// <summary>Every bin keeps its place, so rasters that come to have equally many repeats are not joined.</summary>
    public Responses Select(Func<Raster, Raster> change) => new(Rasters, change);

    public Responses SelectRepeats(Func<int, bool> keeps) =>
        Select(raster => raster.SelectRepeats([.. Enumerable.Range(0, raster.Repeats).Where(keeps)]));

    /// <summary>A fixed random choice of the bins, if there are more than <paramref name="most"/>.</summary>
    public Responses SampleOfBins(int most)
    {
        if (Bins <= most)
        {
            return this;
        }

        var (places, parts) = (new SplitMix(Bins).Permutation(Bins), new List<Raster>());
        var first = 0;
        foreach (var raster in Rasters)
        {
            int[] kept = [.. Enumerable.Range(0, raster.Bins).Where(bin => places[first + bin] < most)];
            parts.AddRange(kept.Length > 0 ? [raster.SelectBins(kept)] : []);
            first += raster.Bins;
        }

        return new(parts);
    }

    /// <summary>
    /// The same counts with no noise correlations. Each <paramref name="number"/> gives its own fixed shuffle.
    /// </summary>
    public Responses Shuffled(int number, Workers workers) =>
        Select(raster =>
            HasCounts ? CountRasters.Shuffled(raster, number, workers) : Shuffle.Repeats(raster, number, workers)
        );

    /// <summary>Equal for equal responses, so that a result can be kept for as long as its data is unchanged.</summary>
    public UInt128 Fingerprint()
    {
        var hash = new XxHash128();
        foreach (var raster in Rasters)
        {
            hash.Append(
                MemoryMarshal.AsBytes<int>([raster.Bins, raster.Repeats, raster.Units, raster.AllCounts.Length])
            );
            var length = raster.Units * raster.Words;
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                hash.Append(MemoryMarshal.AsBytes(raster.Bits.AsSpan(bin * length, length)));
                var cells = raster.AllCounts.Length / raster.Bins;
                hash.Append(MemoryMarshal.AsBytes(raster.AllCounts.Slice(bin * cells, cells)));
            }
        }

        return hash.GetCurrentHashAsUInt128();
    }
}
