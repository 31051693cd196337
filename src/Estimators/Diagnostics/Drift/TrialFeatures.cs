using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

internal enum TrialFeature
{
    Rates,
    TimeCourses,

    /// <summary>How far the firing of all units together strays from its mean.</summary>
    Synchrony,
}

/// <summary>A feature's means over blocks of consecutive trials, less what their stimuli bring on average.</summary>
/// <param name="What">Which feature.</param>
/// <param name="Blocks">A row for each. They add up to zero.</param>
/// <param name="SquaredSize">Of its mean over all trials.</param>
internal sealed record BlockedFeature(TrialFeature What, FloatRows Blocks, double SquaredSize);

/// <summary>What of a trial may show the state that the tissue is in.</summary>
internal static class TrialFeatures
{
    // Of units times bins. Beyond that, only some are looked at.
    private const int MostCells = 1 << 15;

    /// <summary>The plainest first. Trials that fill no whole block at the end are left out.</summary>
    public static IEnumerable<BlockedFeature> InBlocks(
        IReadOnlyList<Raster> stimuli,
        (int Stimulus, int Repeat)[] order,
        int size
    )
    {
        var (units, used) = (stimuli[0].Units, order[..(order.Length / size * size)]);
        FloatRows[] Each(Func<Raster, int> width, Func<Raster, int, int, int> column) =>
            [
                .. stimuli.Select(raster =>
                {
                    var rows = new FloatRows(raster.Repeats, width(raster));
                    raster.ForEachFiring(
                        (bin, repeat, unit, spikes) => rows[repeat][column(raster, bin, unit)] += spikes
                    );
                    return rows;
                }),
            ];

        yield return Blocked(TrialFeature.Rates, Standardised(Each(_ => units, (_, _, unit) => unit)), used, size);
        if (stimuli.Any(raster => raster.Bins > 1))
        {
            yield return TimeCourses(stimuli, used, size);
        }

        if (units > 1)
        {
            yield return Blocked(
                TrialFeature.Synchrony,
                [.. Each(raster => raster.Bins, (_, bin, _) => bin).Select(Straying)],
                used,
                size
            );
        }
    }

    private static float[] Means(FloatRows rows, IReadOnlyCollection<int> of)
    {
        var means = new float[rows.Stride];
        foreach (var row in of)
        {
            FloatRows.AddScaled(means, 1f / of.Count, rows[row]);
        }

        return means;
    }

    private static float[] Means(FloatRows rows) => Means(rows, [.. Enumerable.Range(0, rows.Rows)]);

    // Each unit's firing is divided by the deviation that a Poisson count would have.
    private static FloatRows[] Standardised(FloatRows[] stimuli)
    {
        var (noise, trials) = (new float[stimuli[0].Stride], stimuli.Sum(rows => rows.Rows));
        foreach (var rows in stimuli)
        {
            FloatRows.AddScaled(noise, (float)rows.Rows / trials, Means(rows));
        }

        var scales = Array.ConvertAll(noise, mean => 1 / MathF.Sqrt(mean + 1f / trials));
        foreach (var rows in stimuli)
        {
            for (var row = 0; row < rows.Rows; row++)
            {
                FloatRows.Multiply(rows[row], rows[row], scales);
            }
        }

        return stimuli;
    }

    private static FloatRows Straying(FloatRows totals)
    {
        var (means, strays) = (Means(totals), new FloatRows(totals.Rows, 1));
        for (var repeat = 0; repeat < totals.Rows; repeat++)
        {
            FloatRows.AddScaled(totals[repeat], -1, means);
            strays[repeat][0] = MathF.Sqrt(FloatRows.Dot(totals[repeat], totals[repeat]) / totals.Columns);
        }

        return strays;
    }

    private static BlockedFeature Blocked(
        TrialFeature what,
        FloatRows[] stimuli,
        (int Stimulus, int Repeat)[] order,
        int size
    )
    {
        var shown = order.ToLookup(trial => trial.Stimulus, trial => trial.Repeat);
        float[][] means = [.. stimuli.Select((rows, s) => Means(rows, [.. shown[s]]))];
        var (blocks, mean) = (new FloatRows(order.Length / size, stimuli[0].Columns), new float[stimuli[0].Stride]);
        foreach (var (index, (s, repeat)) in order.Index())
        {
            FloatRows.AddScaled(blocks[index / size], 1f / size, stimuli[s][repeat]);
            FloatRows.AddScaled(blocks[index / size], -1f / size, means[s]);
            FloatRows.AddScaled(mean, 1f / order.Length, means[s]);
        }

        return new(what, blocks, FloatRows.Dot(mean, mean));
    }

    // Each stimulus has columns of its own, so rows for single trials would be large and mostly empty.
    private static BlockedFeature TimeCourses(
        IReadOnlyList<Raster> stimuli,
        (int Stimulus, int Repeat)[] order,
        int size
    )
    {
        var (units, bins) = (stimuli[0].Units, stimuli.Sum(raster => raster.Bins));
        var stride = (int)(((long)units * bins + MostCells - 1) / MostCells);
        var blocks = new FloatRows(order.Length / size, (int)((long)units * bins / stride) + 1);
        var (firstBin, squaredSize) = (0, 0.0);
        var shown = order
            .Index()
            .ToLookup(trial => trial.Item.Stimulus, trial => (trial.Item.Repeat, Block: trial.Index / size));
        foreach (var (s, raster) in stimuli.Index())
        {
            (int Repeat, int Block)[] trials = [.. shown[s]];
            var end = (long)units * (firstBin + raster.Bins);
            for (
                var column = ((long)units * firstBin + stride - 1) / stride;
                column * stride < end && trials.Length > 0;
                column++
            )
            {
                var (bin, unit) = ((int)(column * stride / units - firstBin), (int)(column * stride % units));
                var sum = trials.Sum(trial => (float)raster.Spikes(bin, trial.Repeat, unit));
                foreach (var (repeat, block) in sum > 0 ? trials : [])
                {
                    blocks[block][(int)column] += (raster.Spikes(bin, repeat, unit) - sum / trials.Length) / size;
                }

                squaredSize += Math.Pow(sum / order.Length, 2);
            }

            firstBin += raster.Bins;
        }

        return new(TrialFeature.TimeCourses, blocks, squaredSize);
    }
}
