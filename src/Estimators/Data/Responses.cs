using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>
/// One population's responses to one or several stimuli. Every (stimulus, bin) is one equally likely stimulus value
/// with its own number of repeats, so stimuli shown equally often are joined into one raster.
/// </summary>
internal sealed class Responses
{
    // The bins of each stimulus, by its place as given.
    private readonly int[] lengths;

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

        int[][] alike =
        [
            .. Enumerable.Range(0, all.Length).GroupBy(s => all[s].Repeats, (_, group) => group.ToArray()),
        ];
        (Order, lengths) = ([.. alike.SelectMany(group => group)], Array.ConvertAll(all, raster => raster.Bins));
        Rasters = [.. alike.Select(group => Raster.Concatenate(Array.ConvertAll(group, s => all[s])))];
    }

    private Responses(Responses from, IEnumerable<Raster> rasters) =>
        (Order, lengths, Rasters) = (from.Order, from.lengths, [.. rasters]);

    /// <summary>
    /// The stimuli, by their places as given, in the order in which their bins come here: each follows the first that
    /// was shown as often. No other code orders bins.
    /// </summary>
    public IReadOnlyList<int> Order { get; private init; }

    /// <summary>As they were joined at first. A change may leave two with as many repeats.</summary>
    public IReadOnlyList<Raster> Rasters { get; }

    public int Units => Rasters[0].Units;

    public bool HasCounts => Rasters[0].HasCounts;

    public int Bins => Rasters.Sum(raster => raster.Bins);

    /// <summary>The repeats of the stimulus shown least often.</summary>
    public int Repeats => Rasters.Min(raster => raster.Repeats);

    public long Samples => Rasters.Sum(raster => (long)raster.Bins * raster.Repeats);

    /// <summary>Every bin keeps its place, so rasters that come to have equally many repeats are not joined.</summary>
    public Responses Select(Func<Raster, Raster> change) => new(this, Rasters.Select(change));

    /// <summary>With the <see cref="Order"/> that the same stimuli had when they had fewer repeats.</summary>
    public Responses InOrder(IReadOnlyList<int> order)
    {
        var (stimuli, raster, first) = (new Raster[lengths.Length], 0, 0);
        foreach (var s in Order)
        {
            stimuli[s] = Rasters[raster].SelectBins([.. Enumerable.Range(first, lengths[s])]);
            (raster, first) =
                first + lengths[s] < Rasters[raster].Bins ? (raster, first + lengths[s]) : (raster + 1, 0);
        }

        return new(this, order.Select(s => stimuli[s])) { Order = order };
    }

    public Responses SelectRepeats(Func<int, bool> keeps) =>
        Select(raster => raster.SelectRepeats([.. Enumerable.Range(0, raster.Repeats).Where(keeps)]));

    /// <summary>A fixed random choice of the bins, if there are more than <paramref name="most"/>.</summary>
    public Responses SampleOfBins(int most, Workers workers)
    {
        if (Bins <= most)
        {
            return this;
        }

        var (places, parts) = (workers.Random(Bins).Permutation(Bins), new List<Raster>());
        var first = 0;
        foreach (var raster in Rasters)
        {
            int[] kept = [.. Enumerable.Range(0, raster.Bins).Where(bin => places[first + bin] < most)];
            parts.AddRange(kept.Length > 0 ? [raster.SelectBins(kept)] : []);
            first += raster.Bins;
        }

        return new(this, parts);
    }

    /// <summary>
    /// The same counts with no noise correlations. Each <paramref name="number"/> gives its own fixed shuffle.
    /// </summary>
    public Responses Shuffled(int number, Workers workers) =>
        Select(raster =>
            HasCounts ? CountRasters.Shuffled(raster, number, workers) : Shuffle.Repeats(raster, number, workers)
        );
}
