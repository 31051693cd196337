using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>
/// One unit's part of the noise entropy: a logistic regression on its parents and the square root of the number of
/// earlier units firing, with a free intercept for each bin and coefficients shared by all bins. Reused from one unit
/// to the next.
/// </summary>
internal sealed unsafe class CouplingRegression
{
    // Keeps a coefficient finite when a parent predicts the unit perfectly, and is negligible otherwise.
    private const double Ridge = 1;

    // Newton's method needs a handful. The limit only ends a fit that never settles.
    private const int MostSteps = 25;

    // In nats over the whole data set. The last Newton step is not taken, but what it would gain is added.
    private const double CloseEnough = 0.02;

    // In log odds. Further away, the curvature that a step was computed from no longer applies.
    private const double LongestStep = 2;

    // In single precision, larger log odds are certainty. A product is moved into the sum of logarithms while one more
    // such factor still fits.
    private const float LargestLogOdds = 20;
    private const float NearOverflow = 1e25f;

    // Keeps a bin that is fitted perfectly from dividing by zero.
    private const double LeastVariance = 1e-9;

    private static int Lanes => Vector<float>.Count;

    private readonly UnitColumns columns;
    private readonly float[] roots;

    // The bins in which the unit varies. The others fit perfectly with or without coefficients.
    private readonly List<Bin> bins = [];
    private readonly double[] intercepts;
    private readonly double[] interceptSteps;
    private readonly double[] centres;
    private readonly WeightedProducts products = new(Predictors.MostParents + 1);
    private int features;

    public CouplingRegression(UnitColumns columns)
    {
        this.columns = columns;
        roots = new float[columns.Responses.Rasters.Sum(raster => raster.Bins * Padded(raster.Repeats))];
        intercepts = new double[columns.Responses.Bins];
        interceptSteps = new double[intercepts.Length];
        centres = new double[intercepts.Length * (Predictors.MostParents + 1)];
    }

    /// <summary>The log-likelihood that the coefficients gain, per sample, in nats.</summary>
    public double Gain(Predictors predictors, PopulationCount population)
    {
        features = predictors.Parents.Length + 1;
        var baseline = Prepare(predictors, population);
        int[] units = [.. predictors.Parents, predictors.Unit];
        ulong[][] ColumnsOf(int raster) => [.. units.Select(unit => columns[raster, unit])];
        ulong[][][] members = [.. Enumerable.Range(0, columns.Responses.Rasters.Count).Select(ColumnsOf)];
        var (coefficients, step, change) = (new double[features], new double[features], new double[bins.Count]);
        var best = double.NegativeInfinity;
        for (var iteration = 0; iteration < MostSteps && bins.Count > 0; iteration++)
        {
            var (gradient, curvature) = (new double[features], new double[features * features]);
            var (likelihood, fromIntercepts) = Measure(members, coefficients, gradient, curvature);
            var objective = likelihood - 0.5 * Ridge * coefficients.Sum(c => c * c);
            if (!(objective >= best - CloseEnough))
            {
                // The step overshot: go half of the way back.
                Move(coefficients, step, change, -0.5);
                (step, change) = ([.. step.Select(s => s / 2)], [.. change.Select(c => c / 2)]);
                continue;
            }

            best = objective;
            for (var f = 0; f < features; f++)
            {
                gradient[f] -= Ridge * coefficients[f];
                curvature[f * features + f] += Ridge;
            }

            step = SmallSystem.Solve(curvature, gradient);
            var remaining = fromIntercepts + 0.5 * step.Zip(gradient, (s, g) => s * g).Sum();
            if (remaining < CloseEnough)
            {
                best += remaining;
                break;
            }

            var damping = Math.Min(1, LongestStep / step.Max(Math.Abs));
            step = [.. step.Select(s => s * damping)];
            for (var b = 0; b < bins.Count; b++)
            {
                change[b] = Math.Clamp(interceptSteps[b], -LongestStep, LongestStep);
                for (var f = 0; f < features; f++)
                {
                    change[b] -= centres[b * features + f] * step[f];
                }
            }

            Move(coefficients, step, change, 1);
        }

        return bins.Count == 0
            ? 0
            : (best + 0.5 * Ridge * coefficients.Sum(c => c * c) - baseline) / columns.Responses.Samples;
    }

    private static int Padded(int repeats) => (repeats + Lanes - 1) / Lanes * Lanes;

    private void Move(double[] coefficients, double[] step, double[] change, double share)
    {
        for (var f = 0; f < features; f++)
        {
            coefficients[f] += share * step[f];
        }

        for (var b = 0; b < bins.Count; b++)
        {
            intercepts[b] += share * change[b];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Prepare(Predictors predictors, PopulationCount population)
    {
        var responses = columns.Responses;
        var (likelihood, offset) = (0.0, 0);
        bins.Clear();
        for (var s = 0; s < responses.Rasters.Count; s++)
        {
            var raster = responses.Rasters[s];
            var column = columns[s, predictors.Unit];
            var weight = (double)responses.Samples / responses.Bins / raster.Repeats;
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                var count = 0;
                for (var w = 0; w < raster.Words; w++)
                {
                    count += BitOperations.PopCount(column[bin * raster.Words + w]);
                }

                if (count > 0 && count < raster.Repeats)
                {
                    intercepts[bins.Count] = Math.Log((double)count / (raster.Repeats - count));
                    likelihood -= weight * raster.Repeats * CountTable.Binary((double)count / raster.Repeats);
                    bins.Add(new(s, bin * raster.Words, raster.Repeats, offset, weight));
                    for (var r = 0; r < raster.Repeats; r += Lanes, offset += Lanes)
                    {
                        Vector.SquareRoot(new Vector<float>(population[s, bin][r..])).CopyTo(roots, offset);
                    }
                }
            }
        }

        return likelihood;
    }

    // One pass over the samples. Each bin's intercept is eliminated by centring the features on their weighted means
    // there.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Likelihood, double FromIntercepts) Measure(
        ulong[][][] members,
        double[] coefficients,
        double[] gradient,
        double[] curvature
    )
    {
        var n = features;
        var beta = stackalloc Vector<float>[n];
        var sums = stackalloc Vector<float>[n];
        var slopes = stackalloc Vector<float>[n];
        var words = stackalloc ulong[n];
        for (var f = 0; f < n; f++)
        {
            beta[f] = new((float)coefficients[f]);
        }

        var lanes = new LaneBits();
        var one = Vector<float>.One;
        double likelihood = 0,
            fromIntercepts = 0;
        for (var b = 0; b < bins.Count; b++)
        {
            var bin = bins[b];
            Vector<float> logs = default,
                product = one,
                residuals = default,
                variances = default;
            for (var f = 0; f < n; f++)
            {
                sums[f] = default;
            }

            for (var r = 0; r < bin.Repeats; r += Lanes)
            {
                for (var f = 0; f < n && r % 64 == 0; f++)
                {
                    words[f] = members[bin.Raster][f][bin.Word + r / 64];
                }

                var x = products.Next(n, curvature);
                x[n - 1] = new(roots, bin.Offset + r);
                var field = new Vector<float>((float)intercepts[b]) + beta[n - 1] * x[n - 1];
                for (var f = 0; f < n - 1; f++)
                {
                    x[f] = lanes.Keep(words[f] >> r, one);
                    field += beta[f] * x[f];
                }

                field = Vector.Clamp(field, new(-LargestLogOdds), new(LargestLogOdds));
                var fired = lanes.Keep(words[n - 1] >> r, one);
                var odds = lanes.Keep(BitVectors.Ones(bin.Repeats - r), VectorFunctions.Exp(field));
                var silent = one / (one + odds);
                var p = odds * silent;
                var (residual, variance) = ((fired - p) * (float)bin.Weight, p * silent * (float)bin.Weight);
                logs += fired * field;
                product *= one + odds;
                if (Vector.GreaterThanAny(product, new(NearOverflow)))
                {
                    (logs, product) = (logs - Vector.Log(product), one);
                }

                residuals += residual;
                variances += x[n] = variance;
                for (var f = 0; f < n; f++)
                {
                    sums[f] += variance * x[f];
                    slopes[f] += residual * x[f];
                }
            }

            double total = Vector.Sum(variances) + LeastVariance,
                excess = Vector.Sum(residuals);
            likelihood += bin.Weight * Vector.Sum(logs - Vector.Log(product));
            interceptSteps[b] = excess / total;
            fromIntercepts += 0.5 * excess * excess / total;
            var mean = products.Next(n, curvature);
            mean[n] = new((float)(-total / Lanes));
            for (var f = 0; f < n; f++)
            {
                var centre = centres[b * n + f] = Vector.Sum(sums[f]) / total;
                gradient[f] -= centre * excess;
                mean[f] = new((float)centre);
            }
        }

        products.AddTo(n, curvature);
        for (var f = 0; f < n; f++)
        {
            gradient[f] += Vector.Sum(slopes[f]);
            for (var g = 0; g <= f; g++)
            {
                curvature[g * n + f] = curvature[f * n + g];
            }
        }

        return (likelihood, fromIntercepts);
    }

    private readonly record struct Bin(int Raster, int Word, int Repeats, int Offset, double Weight);
}
