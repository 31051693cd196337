using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// d′² between two stimuli: the linear Fisher information without its sampling bias (Kanitscheider, Coen-Cagli, Kohn
/// and Pouget, 2015).
/// </summary>
/// <param name="Real">With the noise correlations. Null if they have no inverse along any direction.</param>
/// <param name="Shuffled">Without them.</param>
/// <param name="IsFloor">The trials were too few for the units, so the real value is that of a few directions.</param>
internal sealed record FisherInformation(Measurement? Real, Measurement Shuffled, bool IsFloor)
{
    /// <summary>Of each stimulus. Half of them must still give a mean and a variance.</summary>
    public const int FewestTrials = 8;

    // The formula needs this many more trials than dimensions.
    private const int SpareTrials = 5;

    // One direction of noise is kept for this many trials, up to the most.
    private const int TrialsPerDirection = 10,
        MostDirections = 4;
    private const int Splits = 8;
    private const double Sigmas = 1.96;

    /// <summary>Both are [trial][unit].</summary>
    public static FisherInformation Of(double[][] first, double[][] second, Workers workers)
    {
        var spread = new Spread([first, second]);
        var chance = 1.0 / first.Length + 1.0 / second.Length;
        var correlations = DoubleRows.Products(spread.Residuals);
        var shuffled = WithoutCorrelations(spread, correlations, chance);
        var whole = WithCorrelations(spread, correlations, chance, workers);
        return new(whole ?? Reduced(first, second, workers), shuffled, IsFloor: whole is null);
    }

    private static double[] Difference(Spread spread) => [.. spread.Means[0].Zip(spread.Means[1], (a, b) => a - b)];

    /// <summary>Null if the correlations have no trustworthy inverse. It overwrites them.</summary>
    private static Measurement? WithCorrelations(Spread spread, Triangle correlations, double chance, Workers workers)
    {
        double units = correlations.Size,
            freedom = spread.Freedom;
        if (freedom + 2 <= units + SpareTrials || double.IsNaN(Cholesky.HalfLogDeterminant(correlations, workers)))
        {
            return null;
        }

        var whitened = Cholesky.Whiten(correlations, Difference(spread));
        var value = DoubleRows.Dot(whitened, whitened) * (freedom - units - 1) / freedom - units * chance;
        var known = Math.Max(0, value);
        var variance =
            2 * (known * known + (freedom - 1) * chance * (2 * known + units * chance)) / (freedom - units - 3);
        return Around(value, units * chance, variance);
    }

    // Each unit's term is unbiased by itself, but the terms of correlated units err together.
    private static Measurement WithoutCorrelations(Spread spread, Triangle correlations, double chance)
    {
        var (d, freedom) = (Difference(spread), (double)spread.Freedom);
        var value = DoubleRows.Dot(d, d) * (freedom - 2) / freedom - d.Length * chance;
        double ofMeans = 0,
            ofChance = 0,
            ofVariances = 0;
        for (var i = 0; i < d.Length; i++)
        {
            for (var j = 0; j < d.Length; j++)
            {
                var rho = correlations[i, j];
                var square = i == j ? 1 : rho * rho - 1 / freedom;
                ofMeans += d[i] * d[j] * rho;
                ofChance += square;
                ofVariances += d[i] * d[i] * d[j] * d[j] * square;
            }
        }

        ofChance = 2 * chance * chance * Math.Max(d.Length, ofChance);
        var variance = Math.Max(ofChance, 4 * chance * ofMeans - ofChance) + 2 * Math.Max(0, ofVariances) / freedom;
        return Around(value, d.Length * chance, variance);
    }

    // Before its bias is taken off, the statistic is skewed like a chi-squared one, whose cube root is near normal.
    private static Measurement Around(double value, double bias, double variance)
    {
        var raw = Math.Max(0, value) + bias;
        double End(double sigmas) => raw > 0 ? raw * Math.Pow(1 + sigmas * Math.Sqrt(variance) / raw / 3, 3) - bias : 0;
        return new(value, Math.Min(value, Math.Max(0, End(-Sigmas))), End(Sigmas));
    }

    // Half of the trials choose the directions (Heller and David, 2022), and the other half is measured along them.
    // Null if they are singular in every split.
    private static Measurement? Reduced(double[][] first, double[][] second, Workers workers)
    {
        var parts = workers
            .Map(Splits, split =>
            {
                double[][] Half(double[][] trials, int stimulus, int which) =>
                    [
                        .. workers
                            .Random(split / 2, stimulus)
                            .Permutation(trials.Length)
                            .Where((_, i) => i % 2 == (which + split) % 2)
                            .Select(i => trials[i]),
                    ];
                var chooser = new Spread([Half(first, 0, 0), Half(second, 1, 0)]);
                var directions = Directions(chooser, workers);
                double[][] Projected(double[][] trials) =>
                    [
                        .. trials
                            .Select(chooser.Scaled)
                            .Select(trial =>
                                Array.ConvertAll(directions, direction => DoubleRows.Dot(direction, trial))
                            ),
                    ];

                var (a, b) = (Projected(Half(first, 0, 1)), Projected(Half(second, 1, 1)));
                var spread = new Spread([a, b]);
                var chance = 1.0 / a.Length + 1.0 / b.Length;
                return WithCorrelations(spread, DoubleRows.Products(spread.Residuals), chance, workers);
            })
            .OfType<Measurement>()
            .ToArray();
        return parts.Length == 0
            ? null
            : new(parts.Average(part => part.Value), parts.Average(part => part.Low), parts.Average(part => part.High));
    }

    private static double[][] Directions(Spread spread, Workers workers)
    {
        var units = spread.Varying.Length;
        var count = Math.Min(Math.Min(MostDirections, spread.Freedom / TrialsPerDirection), Math.Max(0, units / 2 - 1));
        var residuals = new FloatRows(units, spread.Freedom + 2);
        for (var unit = 0; unit < units; unit++)
        {
            Array.ConvertAll(spread.Residuals[unit], value => (float)value).CopyTo(residuals[unit]);
        }

        var leading = residuals.LeadingDirections(count, workers).Directions;
        return
        [
            Difference(spread),
            .. Enumerable
                .Range(0, count)
                .Select(k => Array.ConvertAll(leading[k][..units].ToArray(), value => (double)value)),
        ];
    }
}
