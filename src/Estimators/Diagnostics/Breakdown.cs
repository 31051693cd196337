using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// A small group's information as the four terms of Pola, Thiele, Hoffmann and Panzeri (2003), in bits per bin. The
/// fields are explained in details.proto.
/// </summary>
internal sealed record Breakdown(
    double Linear,
    double SignalSimilarity,
    double IndependentCorrelation,
    double DependentCorrelation
)
{
    /// <summary>Larger groups have more response words than an experiment samples.</summary>
    public const int MostUnits = 6;

    /// <summary>Each half must have two.</summary>
    public const int FewestRepeats = 4;

    private const int MostWords = 4096;
    private const int Shuffles = 8;

    /// <summary>Neighbouring counts were merged into at most this many levels for each unit. 0 if none were.</summary>
    public int Levels { get; private init; }

    public double NoiseSynergy => IndependentCorrelation + DependentCorrelation;

    public double Information => Linear + SignalSimilarity + NoiseSynergy;

    /// <summary>
    /// Unless <paramref name="plugIn"/> is set, the first two terms are extrapolated from halves of the repeats, and
    /// the others have those of shuffled responses taken off.
    /// </summary>
    public static Breakdown Of(Responses responses, bool plugIn, Workers workers)
    {
        // The corrections hold while there are about as many repeats as words.
        var words = plugIn ? MostWords : Math.Min(MostWords, responses.Repeats);
        var most = Math.Max(2, (int)(Math.Pow(words, 1.0 / responses.Units) + 1e-9));
        var coded = Enumerable.Range(0, responses.Units).Select(unit => LevelsOf(responses, unit, most)).ToArray();
        int[][] levels = [.. coded.Select(unit => unit.Levels)];
        var raw = Terms(responses, levels) with { Levels = coded.Any(unit => unit.Merged) ? most : 0 };
        if (plugIn)
        {
            return raw;
        }

        Breakdown[] halves =

            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(half => Terms(responses.SelectRepeats(repeat => repeat % 2 == half), levels)),
            ],
            shuffles =
            [.. Enumerable.Range(0, Shuffles).Select(number => Terms(responses.Shuffled(number, workers), levels))];
        return raw with
        {
            Linear = 2 * raw.Linear - halves.Average(half => half.Linear),
            SignalSimilarity = 2 * raw.SignalSimilarity - halves.Average(half => half.SignalSimilarity),
            IndependentCorrelation = raw.IndependentCorrelation - shuffles.Average(one => one.IndependentCorrelation),
            DependentCorrelation = raw.DependentCorrelation - shuffles.Average(one => one.DependentCorrelation),
        };
    }

    /// <summary>The level of each count. The two neighbours that are together the rarest are merged in turn.</summary>
    private static (int[] Levels, bool Merged) LevelsOf(Responses responses, int unit, int most)
    {
        if (!responses.HasCounts)
        {
            return ([0, 1], false);
        }

        var counts = responses.Rasters.SelectMany(raster =>
            Enumerable.Range(0, raster.Bins).SelectMany(bin => raster.Counts(bin, unit).ToArray())
        );
        List<(int Highest, int Trials)> levels =
        [
            .. counts.CountBy(count => (int)count).Select(level => (level.Key, level.Value)).Order(),
        ];
        var merged = levels.Count > most;
        while (levels.Count > most)
        {
            var at = Enumerable.Range(1, levels.Count - 1).MinBy(i => levels[i - 1].Trials + levels[i].Trials);
            levels[at] = (levels[at].Highest, levels[at - 1].Trials + levels[at].Trials);
            levels.RemoveAt(at - 1);
        }

        return (
            [
                .. Enumerable
                    .Range(0, levels[^1].Highest + 1)
                    .Select(count => levels.FindIndex(level => count <= level.Highest)),
            ],
            merged
        );
    }

    private static Breakdown Terms(Responses responses, int[][] levels)
    {
        double[][] Marginals() => Array.ConvertAll(levels, ofUnit => new double[ofUnit[^1] + 1]);
        var words = levels.Aggregate(1, (product, ofUnit) => product * (ofUnit[^1] + 1));
        double[] real = new double[words],
            independent = new double[words],
            joint = new double[words];
        var alone = Marginals();
        double noise = 0,
            independentNoise = 0,
            weight = 1.0 / responses.Bins;
        foreach (var raster in responses.Rasters)
        {
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                var given = Marginals();
                Array.Clear(joint);
                Tally(raster, bin, levels, joint, given);
                (noise, independentNoise) = (
                    noise + weight * Entropy(joint),
                    independentNoise + weight * given.Sum(Entropy)
                );
                Add(real, weight, joint);
                Add(independent, weight, given.Aggregate(Outer));
                for (var unit = 0; unit < levels.Length; unit++)
                {
                    Add(alone[unit], weight, given[unit]);
                }
            }
        }

        var cross = -real.Zip(independent, (p, q) => p > 0 ? p * Math.Log2(q) : 0).Sum();
        return new(
            alone.Sum(Entropy) - independentNoise,
            Entropy(independent) - alone.Sum(Entropy),
            cross - Entropy(independent),
            Entropy(real) - noise - cross + independentNoise
        );
    }

    private static void Tally(Raster raster, int bin, int[][] levels, double[] joint, double[][] marginals)
    {
        for (var repeat = 0; repeat < raster.Repeats; repeat++)
        {
            var word = 0;
            for (var unit = 0; unit < levels.Length; unit++)
            {
                var level = levels[unit][raster.Spikes(bin, repeat, unit)];
                word = word * marginals[unit].Length + level;
                marginals[unit][level] += 1.0 / raster.Repeats;
            }

            joint[word] += 1.0 / raster.Repeats;
        }
    }

    private static double[] Outer(double[] first, double[] second) =>
        [.. first.SelectMany(a => second.Select(b => a * b))];

    private static void Add(double[] sums, double weight, double[] values)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += weight * values[i];
        }
    }

    private static double Entropy(double[] chances) => -chances.Sum(p => p > 0 ? p * Math.Log2(p) : 0);
}
