using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Streaming.Evaluation.Details;

/// <summary>The mean correlations of pairs that are about equally far apart.</summary>
internal sealed record DistanceBand(double Distance, int Pairs, double Stimulus, double Noise);

/// <summary>A unit and its nearest neighbours.</summary>
internal sealed record GroupEstimate(IReadOnlyList<string> Units, Estimate Estimate);

/// <summary>
/// What depends on where the units are (the paper's figure 3). Units without a position take no part.
/// </summary>
internal sealed class UnitSpace(Selection selection)
{
    // Enough groups of each size to show their scatter.
    private const int Centres = 8;

    // This many bands are equally wide. After them, each e-fold of distance has about as many as the last of those had.
    private const double EvenBands = 8,
        BandsPerEFold = 6;

    private static readonly int[] GroupSizes = [2, 3, 4, 6, 8, 12, 16, 24, 32];

    private readonly Model.Position?[] positions = [.. selection.Units.Select((_, i) => selection.UnitAt(i).Position)];

    public IReadOnlyList<int> Placed =>
        field ??= [.. Enumerable.Range(0, positions.Length).Where(i => positions[i] is not null)];

    /// <summary>
    /// Bands are half the usual distance between neighbours wide, and widen further out, where little changes.
    /// </summary>
    public IReadOnlyList<DistanceBand> Bands(PairStatistics pairs)
    {
        double ToNearest(int i) => Placed.Select(j => Distance(i, j)).Where(d => d > 0).DefaultIfEmpty(1).Min();
        var step = Placed.Select(ToNearest).Order().ElementAt(Placed.Count / 2) / 2;
        double Band(double distance) =>
            Math.Round(
                distance <= EvenBands * step
                    ? distance / step
                    : EvenBands + BandsPerEFold * Math.Log(distance / step / EvenBands)
            );

        SortedDictionary<double, DistanceBand> sums = [];
        foreach (var i in Placed)
        {
            foreach (var j in Placed.TakeWhile(j => j < i))
            {
                var (distance, at) = (Distance(i, j), PairStatistics.Index(i, j));
                var band = Band(distance);
                var sum = sums.GetValueOrDefault(band) ?? new(0, 0, 0, 0);
                sums[band] = new(
                    sum.Distance + distance,
                    sum.Pairs + 1,
                    sum.Stimulus + pairs.Stimulus[at],
                    sum.Noise + pairs.Noise[at]
                );
            }
        }

        return
        [
            .. sums.Values.Select(sum => new DistanceBand(
                sum.Distance / sum.Pairs,
                sum.Pairs,
                sum.Stimulus / sum.Pairs,
                sum.Noise / sum.Pairs
            )),
        ];
    }

    /// <summary>Groups of each size around a few centres spread through the list of units.</summary>
    public IReadOnlyList<GroupEstimate> Groups(double? shrinkage, Workers workers)
    {
        var centres = Math.Min(Centres, Placed.Count);
        int[] NearestFirst(int c) =>
            [.. Placed.OrderBy(j => Distance(Placed[(2 * c + 1) * Placed.Count / (2 * centres)], j))];
        int[][] byDistance = [.. Enumerable.Range(0, centres).Select(NearestFirst)];
        var all = from size in GroupSizes from units in byDistance select units.Take(size).Order().ToArray();
        int[][] groups = [.. all.DistinctBy(group => string.Join(',', group))];

        GroupEstimate Estimate(int[] group)
        {
            var members = selection with { Units = [.. group.Select(i => selection.Units[i])] };
            return new([.. group.Select(selection.NameOf)], members.RoughEstimate(shrinkage, workers));
        }

        return workers.Map(groups.Length, g => Estimate(groups[g]));
    }

    private double Distance(int i, int j) =>
        double.Hypot(positions[i]!.X - positions[j]!.X, positions[i]!.Y - positions[j]!.Y);
}
