using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Fits every unit's log-odds in one hidden state: its field, plus weights times the <see cref="StateRegressors"/>.
/// Each weight's prior is learnt across units, so what they share costs few trials.
/// </summary>
internal sealed class StateRates
{
    private readonly StateRegressors regressors;
    private readonly (double Mean, double Variance)[] priors;
    private readonly FloatRows own;
    private readonly FloatRows scratch;
    private readonly int units;

    /// <param name="regressors">Shared by all states.</param>
    /// <param name="noise">Its first direction is where states start to differ.</param>
    /// <param name="level">From −1 to 1: where along that direction this state starts.</param>
    /// <param name="random">For the rest of its start.</param>
    public StateRates(StateRegressors regressors, NoiseStructure noise, double level, SplitMix random)
    {
        (this.regressors, units) = (regressors, noise.Means.Length);
        var bins = regressors.Shared.Columns;
        (Counts, own, scratch) = (new(units + 1, bins), new(StateRegressors.OwnCount, bins), new(3, bins));
        priors = [.. Enumerable.Repeat((0.0, FirstVariance), regressors.Count)];
        Weights = new double[units][];
        for (var unit = 0; unit < units; unit++)
        {
            Weights[unit] = new double[regressors.Count];
            for (var a = 0; a < regressors.Shared.Rows; a++)
            {
                Weights[unit][a] = FirstScatter * random.NextNormal() / noise.Spreads[unit];
            }

            Weights[unit][0] += FirstLevel * level * noise.Directions[0][unit] * Math.Sqrt(units) / noise.Spreads[unit];
        }

        Model = regressors.State(Weights);
    }

    /// <summary>[unit][regressor]</summary>
    public double[][] Weights { get; }

    public Network Model { get; private set; }

    /// <summary>[unit][bin]: the spikes of the trials given to this state. The last row counts those trials.</summary>
    public FloatRows Counts { get; }

    /// <summary>Those of <see cref="Counts"/>, and one more, so that no state dies.</summary>
    public float Trials => 1 + FloatRows.Dot(Counts[units], regressors.Shared[0]);

    /// <summary>One Newton step for every unit towards the <see cref="Counts"/>, and new priors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refit()
    {
        var size = regressors.Count;
        var step = new GaussianBelief(size);
        double[] curvature = new double[GaussianBelief.At(size, 0)],
            products = new double[curvature.Length],
            slope = new double[size],
            sums = new double[size],
            squares = new double[size];
        for (var unit = 0; unit < units; unit++)
        {
            Derivatives(unit, slope, curvature);
            for (var a = 0; a < size; a++)
            {
                slope[a] -= (Weights[unit][a] - priors[a].Mean) / priors[a].Variance;
                curvature[GaussianBelief.At(a, a)] += 1 / priors[a].Variance;
            }

            step.Solve(curvature, slope, products);
            var taken = LongestStep / Math.Max(LongestStep, Math.Sqrt(step.Mean.Sum(change => change * change)));
            for (var a = 0; a < size; a++)
            {
                var weight = Weights[unit][a] += taken * step.Mean[a];
                sums[a] += weight;
                squares[a] += weight * weight + products[GaussianBelief.At(a, a)] - step.Mean[a] * step.Mean[a];
            }

            regressors.Predict(unit, Weights[unit], own, Model.Fields[unit]);
        }

        Model = new(Model.Fields, Model.Law);
        for (var a = 0; a < size; a++)
        {
            var mean = sums[a] / units;
            priors[a] = (mean, Math.Max(LeastVariance, squares[a] / units - mean * mean));
        }
    }

    /// <summary>
    /// Of the log-likelihood of one unit's <see cref="Counts"/>, by its weights. The curvature is packed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Derivatives(int unit, double[] slope, double[] curvature)
    {
        Span<Vector<float>> logOdds = FloatRows.Vectors(Model.Fields[unit]),
            shown = FloatRows.Vectors(Counts[units]),
            fired = FloatRows.Vectors(Counts[unit]);
        Span<float> precision = scratch[0],
            surprise = scratch[1],
            weighted = scratch[2];
        for (var v = 0; v < logOdds.Length; v++)
        {
            var rate = Model.Law.Rate(logOdds[v]);
            FloatRows.Vectors(precision)[v] = shown[v] * Model.Law.Variance(rate);
            FloatRows.Vectors(surprise)[v] = fired[v] - shown[v] * rate;
        }

        Span<float> sums = stackalloc float[curvature.Length];
        var shared = regressors.Shared.Rows;
        regressors.Own(unit, own);
        regressors.Products.Dots(precision, sums[..regressors.Products.Rows]);
        for (var a = shared; a < slope.Length; a++)
        {
            FloatRows.Multiply(weighted, precision, own[a - shared]);
            Dots(weighted, sums.Slice(GaussianBelief.At(a, 0), a + 1));
        }

        for (var at = 0; at < sums.Length; at++)
        {
            curvature[at] = sums[at];
        }

        Dots(surprise, sums[..slope.Length]);
        for (var a = 0; a < slope.Length; a++)
        {
            slope[a] = sums[a];
        }
    }

    // With the shared regressors, and then as many of the unit's own as there is room for.
    private void Dots(Span<float> row, Span<float> results)
    {
        regressors.Shared.Dots(row, results[..regressors.Shared.Rows]);
        own.Dots(row, results[regressors.Shared.Rows..]);
    }
}
