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
    private const int Centres = 8;

    private static readonly int[] GroupSizes = [2, 3, 4, 6, 8, 12, 16, 24, 32];

    private readonly Model.Position?[] positions = [.. selection.Units.Select((_, i) => selection.UnitAt(i).Position)];

    public IReadOnlyList<int> Placed =>
        field ??= [.. Enumerable.Range(0, positions.Length).Where(i => positions[i] is not null)];

    /// <summary>
    /// Bands are half the usual distance between neighbours wide, and widen further out, where little changes.
    /// </summary>
    public IReadOnlyList<DistanceBand> Bands(PairStatistics pairs)
    {
        double[] nearest =
        [
            .. Placed
                .Select(i => Placed.Select(j => Distance(i, j)).Where(distance => distance > 0).DefaultIfEmpty(1).Min())
                .Order(),
        ];
        var step = nearest[nearest.Length / 2] / 2;
        SortedDictionary<double, DistanceBand> sums = [];
        foreach (var i in Placed)
        {
            foreach (var j in Placed.TakeWhile(j => j < i))
            {
                var (distance, at) = (Distance(i, j), PairStatistics.Index(i, j));
                var band = Math.Round(distance <= 8 * step ? distance / step : 8 + 6 * Math.Log(distance / step / 8));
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
    public IReadOnlyList<GroupEstimate> Groups(Workers workers)
    {
        var centres = Math.Min(Centres, Placed.Count);
        int[][] byDistance =
        [
            .. Enumerable
                .Range(0, centres)
                .Select(c => Placed[(2 * c + 1) * Placed.Count / (2 * centres)])
                .Select(centre => Placed.OrderBy(j => Distance(centre, j)).ToArray()),
        ];
        int[][] groups =
        [
            .. GroupSizes
                .Select(size => Math.Min(size, Placed.Count))
                .SelectMany(size => byDistance.Select(units => units[..size].Order().ToArray()))
                .DistinctBy(group => string.Join(',', group)),
        ];
        var options = new EstimatorOptions
        {
            Shrinkage = selection.Input.Config.Analysis.Shrinkage,
            Intervals = false,
            Rough = true,
        };
        return workers.Map(groups.Length, g => new GroupEstimate(
            [.. groups[g].Select(selection.NameOf)],
            Estimator.Estimate(
                (selection with { Units = [.. groups[g].Select(i => selection.Units[i])] }).ToResponses(),
                options,
                workers
            )
        ));
    }

    private double Distance(int i, int j) =>
        double.Hypot(positions[i]!.X - positions[j]!.X, positions[i]!.Y - positions[j]!.Y);
}
