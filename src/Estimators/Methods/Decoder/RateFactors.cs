using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The part of the log-odds of firing that units share: each unit's mean, plus its loadings times a few features of the
/// bin. Both sides are uncertain, and are fitted in turn by variational Bayes.
/// </summary>
internal sealed class RateFactors
{
    private const int BinsPerChunk = 64,
        UnitsPerChunk = 16;

    private readonly int units;
    private readonly int bins;

    // Index 0 is the constant feature, whose loading is the unit's mean. Products are packed lower triangles.
    private int size;
    private FloatRows features = null!;
    private FloatRows featureProducts = null!;
    private double[][] loadings = null!;
    private double[][] loadingProducts = null!;
    private GaussianBelief[] ofBins = null!;
    private GaussianBelief[] ofUnits = null!;
    private (double Mean, double Variance)[] priors = null!;

    /// <param name="signal">[unit][bin], scaled so that noise alone would give a variance of one.</param>
    /// <param name="workers">Where to fit.</param>
    public RateFactors(FloatRows signal, Workers workers)
    {
        (units, bins) = (signal.Rows, signal.Columns);
        var most = Math.Clamp(FeaturesTimesUnits / units, LeastFeatureLimit, MostFeatureLimit);
        var (_, projections) = signal.LeadingDirections(Math.Min(most, Math.Min(units, bins) / 2), workers);
        var chance = Math.Pow(Math.Sqrt(units) + Math.Sqrt(bins), 2);
        float Power(int k) => FloatRows.Dot(projections[k], projections[k]);
        int[] clear = [.. Enumerable.Range(0, projections.Rows).Where(k => Power(k) > chance)];
        Start([.. clear.Select(k => projections[k].ToArray())]);
    }

    /// <summary>Goes on from where another fit has got to.</summary>
    public RateFactors(RateFactors start)
    {
        (units, bins) = (start.units, start.bins);
        Start([.. Enumerable.Range(1, start.Features).Select(k => start.features[k].ToArray())]);
        (features, featureProducts, priors) = (start.features.Copy(), start.featureProducts.Copy(), start.priors);
    }

    public int Features => size - 1;

    /// <summary>Refits to Gaussian evidence: for each [unit][bin] a precision, and that times the value seen.</summary>
    public void Update(FloatRows precision, FloatRows pull, Workers workers)
    {
        workers.ForRanges(units, UnitsPerChunk, (start, end) => FitLoadings(precision, pull, start, end));
        priors = [.. Enumerable.Range(0, size).Select(FitPrior)];
        if (size > 1)
        {
            FitFeatures(precision, pull, workers);
        }
    }

    /// <summary>Starts again without the features that the data does not support, if there are any.</summary>
    public void Prune()
    {
        bool Known(int k) => FloatRows.Dot(features[k], features[k]) > LeastKnownShare * bins;
        int[] kept = [.. Enumerable.Range(1, size - 1).Where(Known)];
        if (kept.Length < Features)
        {
            Start([.. kept.Select(k => features[k].ToArray())]);
        }
    }

    /// <summary>The mean of one unit's shared part in every bin, and the mean of its square.</summary>
    public void Predict(int unit, Span<float> mean, Span<float> square)
    {
        Span<float> weights = stackalloc float[featureProducts.Rows];
        for (var a = 0; a < size; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                weights[GaussianBelief.At(a, b)] =
                    (float)loadingProducts[unit][GaussianBelief.At(a, b)] * (a == b ? 1 : 2);
            }
        }

        square.Clear();
        featureProducts.AddRows(square, weights);
        mean.Clear();
        features.AddRows(mean, Array.ConvertAll(loadings[unit], value => (float)value));
    }

    /// <summary>[unit][bin], from one draw of all features and loadings.</summary>
    public FloatRows Draw(ref SplitMix random)
    {
        FloatRows drawn = new(size, bins),
            shared = new(units, bins);
        var values = new double[size];
        drawn[0][..bins].Fill(1);
        for (var bin = 0; bin < bins; bin++)
        {
            ofBins[bin].Draw(ref random, values);
            for (var k = 1; k < size; k++)
            {
                drawn[k][bin] = (float)values[k - 1];
            }
        }

        for (var unit = 0; unit < units; unit++)
        {
            ofUnits[unit].Draw(ref random, values);
            drawn.AddRows(shared[unit], Array.ConvertAll(values, value => (float)value));
        }

        return shared;
    }

    private void Start(float[][] initial)
    {
        size = initial.Length + 1;
        var products = GaussianBelief.At(size, 0);
        (features, featureProducts) = (new(size, bins), new(products, bins));
        features[0][..bins].Fill(1);
        for (var a = 0; a < size; a++)
        {
            if (a > 0)
            {
                FloatRows.AddScaled(
                    features[a],
                    MathF.Sqrt(bins / FloatRows.Dot(initial[a - 1], initial[a - 1])),
                    initial[a - 1]
                );
            }

            for (var b = 0; b <= a; b++)
            {
                for (var bin = 0; bin < bins; bin++)
                {
                    featureProducts[GaussianBelief.At(a, b)][bin] = features[a][bin] * features[b][bin];
                }
            }
        }

        ofBins = [.. Enumerable.Range(0, bins).Select(_ => new GaussianBelief(size - 1))];
        ofUnits = [.. Enumerable.Range(0, units).Select(_ => new GaussianBelief(size))];
        loadings = Array.ConvertAll(ofUnits, belief => belief.Mean);
        loadingProducts = Array.ConvertAll(ofUnits, _ => new double[products]);
        priors = [.. Enumerable.Repeat((0.0, WidestVariance), size)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitLoadings(FloatRows precision, FloatRows pull, int start, int end)
    {
        var (matrix, target) = (new double[featureProducts.Rows], new double[size]);
        var sums = new float[matrix.Length];
        for (var unit = start; unit < end; unit++)
        {
            featureProducts.Dots(precision[unit], sums);
            for (var at = 0; at < matrix.Length; at++)
            {
                matrix[at] = sums[at];
            }

            for (var k = 0; k < size; k++)
            {
                matrix[GaussianBelief.At(k, k)] += 1 / priors[k].Variance;
                target[k] = FloatRows.Dot(pull[unit], features[k]) + priors[k].Mean / priors[k].Variance;
            }

            ofUnits[unit].Solve(matrix, target, loadingProducts[unit]);
        }
    }

    private (double Mean, double Variance) FitPrior(int k)
    {
        var mean = loadings.Average(unit => unit[k]);
        var square = loadingProducts.Average(unit => unit[GaussianBelief.At(k, k)]);
        return (mean, Math.Max(LeastVariance, square - mean * mean));
    }

    private void FitFeatures(FloatRows precision, FloatRows pull, Workers workers)
    {
        // Sums over units, for all bins at once: first the products of loadings, then the loadings.
        var sums = new FloatRows(featureProducts.Rows + size, bins);
        workers.For(sums.Rows, at =>
        {
            var isProduct = at < featureProducts.Rows;
            var (from, column) = isProduct ? (loadingProducts, at) : (loadings, at - featureProducts.Rows);
            (isProduct ? precision : pull).AddRows(sums[at], Array.ConvertAll(from, unit => (float)unit[column]));
        });
        workers.ForRanges(bins, BinsPerChunk, (start, end) => FitBins(sums, start, end));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FitBins(FloatRows sums, int start, int end)
    {
        var free = size - 1;
        double[] matrix = new double[GaussianBelief.At(free, 0)],
            moments = new double[matrix.Length],
            target = new double[free];
        for (var bin = start; bin < end; bin++)
        {
            for (var a = 1; a < size; a++)
            {
                target[a - 1] = sums[featureProducts.Rows + a][bin] - sums[GaussianBelief.At(a, 0)][bin];
                for (var b = 1; b <= a; b++)
                {
                    matrix[GaussianBelief.At(a - 1, b - 1)] = sums[GaussianBelief.At(a, b)][bin] + (a == b ? 1 : 0);
                }
            }

            ofBins[bin].Solve(matrix, target, moments);
            for (var a = 1; a < size; a++)
            {
                features[a][bin] = featureProducts[GaussianBelief.At(a, 0)][bin] = (float)ofBins[bin].Mean[a - 1];
                for (var b = 1; b <= a; b++)
                {
                    featureProducts[GaussianBelief.At(a, b)][bin] = (float)moments[GaussianBelief.At(a - 1, b - 1)];
                }
            }
        }
    }
}
