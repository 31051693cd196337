using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// The structure of some responses' noise, measured without a model. Each difference between two of them is scaled to
/// nats: to lowest order, the divergence between two populations that differ by that alone.
/// </summary>
internal sealed class NoiseMoments
{
    // The cost grows with the squares of these.
    private const int MostUnits = 256,
        MostRepeats = 64;

    private readonly double[] pairs;
    private readonly double[] populationCounts;
    private readonly double squares;
    private readonly double cubes;

    /// <param name="responses">What to measure.</param>
    /// <param name="scales">For each unit, what brings its noise to a variance of about one.</param>
    /// <param name="workers">Where to compute. Its seed chooses among very many units.</param>
    public NoiseMoments(Responses responses, float[] scales, Workers workers)
    {
        int[] units = [.. workers.Random(responses.Units).Permutation(responses.Units).Take(MostUnits)];
        (Raster Raster, int Bin)[] bins =
        [
            .. responses.Rasters.SelectMany(raster => Enumerable.Range(0, raster.Bins).Select(bin => (raster, bin))),
        ];
        var repeats = Math.Min(responses.Repeats, MostRepeats);
        var (byUnit, totals) = (new FloatRows(units.Length, bins.Length * repeats), new int[bins.Length * repeats]);
        var overlaps = workers.Map(bins.Length, t =>
        {
            var (byRepeat, (raster, bin)) = (new FloatRows(repeats, units.Length), bins[t]);
            foreach (var (i, unit) in units.Index())
            {
                var mean = (float)raster.Sums(bin, unit).Sum / raster.Repeats;
                for (var r = 0; r < repeats; r++)
                {
                    var spikes = raster.Spikes(bin, r * raster.Repeats / repeats, unit);
                    byUnit[i][t * repeats + r] = byRepeat[r][i] = (spikes - mean) * scales[unit];
                    totals[t * repeats + r] += spikes;
                }
            }

            return Overlaps(byRepeat);
        });
        (squares, cubes) = (overlaps.Average(bin => bin.Squares), overlaps.Average(bin => bin.Cubes));
        var products = byUnit.Products(1.0 / totals.Length, workers);
        pairs = [.. from i in Enumerable.Range(0, units.Length) from j in Enumerable.Range(0, i) select products[i, j]];

        // On the scale of a square root, a count's noise is the same at any rate.
        populationCounts = new double[(int)(2 * Math.Sqrt(units.Length * (double)Raster.MostSpikes)) + 1];
        Array.ForEach(totals, total => populationCounts[(int)(2 * Math.Sqrt(total))] += 1.0 / totals.Length);
    }

    /// <summary>How much of each kind of structure the first has that the second lacks.</summary>
    public static IReadOnlyList<(string Name, Func<NoiseMoments, NoiseMoments, double> Distance)> Kinds { get; } =
    [
        ("pair correlations", (a, b) => a.pairs.Zip(b.pairs, (x, y) => (x - y) * (x - y)).Sum() / 2),
        ("the population count", (a, b) =>
            2 * a.populationCounts.Zip(b.populationCounts, (p, q) => p + q - 2 * Math.Sqrt(p * q)).Sum()
        ),
        ("correlations within single bins", (a, b) => (a.squares - b.squares) / 4),
        ("triplets within single bins", (a, b) => (a.cubes - b.cubes) / 12),
    ];

    // The mean square of two repeats' dot product is the sum of all pairs' squared correlations in that bin, and the
    // mean cube that of all triplets'. Units paired with themselves are the same in a shuffle.
    private static (double Squares, double Cubes) Overlaps(FloatRows repeats)
    {
        var (squares, cubes, dots) = (0.0, 0.0, new float[repeats.Rows]);
        for (var r = 1; r < repeats.Rows; r++)
        {
            repeats.Dots(repeats[r], dots.AsSpan(0, r));
            foreach (double dot in dots.AsSpan(0, r))
            {
                (squares, cubes) = (squares + dot * dot, cubes + dot * dot * dot);
            }
        }

        var count = repeats.Rows * (repeats.Rows - 1) / 2;
        return (squares / count, cubes / count);
    }
}
