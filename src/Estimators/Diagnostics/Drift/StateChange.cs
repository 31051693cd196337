using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// The one split that best tells earlier trials from later ones. Its places are indices of a first later trial.
/// </summary>
/// <param name="What">What differs.</param>
/// <param name="Earliest">The first place that fits about as well as the best.</param>
/// <param name="Latest">The last.</param>
internal sealed record StateChange(TrialFeature What, int Earliest, int Latest)
{
    private const int FewestOnASide = 4,
        MostBlocks = 128,
        Permutations = 1000;

    // A change counts from this share of the feature's size, and of its variance between trials. Single bins are far
    // noisier than whole trials.
    private const double LeastChange = 0.1,
        LeastExplained = 0.01,
        LeastExplainedOfBins = 0.0025;

    // A step explains three quarters of what a line does in a steady drift, and a line as much in a step.
    private const double LeastAgainstLine = 0.9;

    // Where a step explains none of the slow variance, places within this share of the best cannot be told from it.
    private const double Plateau = 0.12;

    public int Middle => (Earliest + Latest) / 2;

    private bool IsSteady { get; init; }

    /// <param name="stimuli">The responses to each.</param>
    /// <param name="order">All their repeats, in time.</param>
    /// <param name="workers">Where to compute.</param>
    public static StateChange? Find(IReadOnlyList<Raster> stimuli, (int Stimulus, int Repeat)[] order, Workers workers)
    {
        var size = (order.Length + MostBlocks - 1) / MostBlocks;
        if (order.Length < 3 * FewestOnASide || stimuli[0].Units == 0)
        {
            return null;
        }

        // A steady drift of a plain feature shows in the later ones too, and there it can pass for a step.
        var changes = TrialFeatures.InBlocks(stimuli, order, size).Select(feature => Find(feature, size, workers));
        return changes.FirstOrDefault(found => found is not null) is { IsSteady: false } change ? change : null;
    }

    private static StateChange? Find(BlockedFeature feature, int size, Workers workers)
    {
        var count = feature.Blocks.Rows;
        var products = workers.Map(count, a =>
            Enumerable
                .Range(0, a + 1)
                .Select(b => (double)FloatRows.Dot(feature.Blocks[a], feature.Blocks[b]))
                .ToArray()
        );
        double Product(int a, int b) => a < b ? products[b][a] : products[a][b];
        int[] all = [.. Enumerable.Range(0, count)];
        var margin = (FewestOnASide + size - 1) / size;

        // For each place, the sum of squares that a step there explains.
        double[] Explained(int[] blocks)
        {
            var (sum, explained) = (0.0, new double[count]);
            for (var next = 0; next < count - margin; next++)
            {
                for (var earlier = 0; earlier <= next; earlier++)
                {
                    sum += (earlier < next ? 2 : 1) * Product(blocks[earlier], blocks[next]);
                }

                explained[next + 1] = next + 1 < margin ? 0 : sum * count / (next + 1) / (count - next - 1);
            }

            return explained;
        }

        var noise = all.Skip(1).Average(b => Product(b, b) + Product(b - 1, b - 1) - 2 * Product(b, b - 1)) / 2;
        var steps = Explained(all);
        var (best, step) = (Array.IndexOf(steps, steps.Max()), steps.Max() - noise);
        double[] along = [.. all.Select(block => block - (count - 1) / 2.0)];
        var line =
            all.Sum(a => all.Sum(b => along[a] * along[b] * Product(a, b))) / DoubleRows.Dot(along, along) - noise;
        var leastExplained = feature.What == TrialFeature.TimeCourses ? LeastExplainedOfBins : LeastExplained;
        var random = workers.Random(count);
        if (
            step <= leastExplained * count * size * noise
            || step * count / best / (count - best) < LeastChange * LeastChange * feature.SquaredSize
            || Enumerable
                .Range(0, Permutations)
                .Any(_ => Explained(random.Permutation(count)).Max() >= steps[best] * (1 - 1e-9))
        )
        {
            return null;
        }

        var slow = all.Sum(block => Product(block, block)) - (count - 1) * noise;
        var bar = steps[best] - Plateau * Math.Max(0, 1 - step / Math.Max(step, slow)) * step;
        return new(
            feature.What,
            size * Array.FindIndex(steps, each => each >= bar),
            size * Array.FindLastIndex(steps, each => each >= bar)
        )
        {
            IsSteady = step < LeastAgainstLine * line,
        };
    }
}
