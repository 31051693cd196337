using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Every unit's log-odds of firing in one hidden state: those of the templates, plus weights times the
/// <see cref="StateRegressors"/>. Each weight's prior is learnt across units, so what they share costs few trials.
/// </summary>
internal sealed class StateRates
{
    // In log-odds. States must start apart to find anything, but not so far that one takes all trials.
    private const double FirstScatter = 0.15,
        FirstLevel = 0.3;
    private const double FirstVariance = 0.3,
        LeastVariance = 1e-5;

    // The length of a whole Newton step can be absurd where a unit hardly fires.
    private const double LongestStep = 1;

    private readonly StateRegressors regressors;
    private readonly double[][] weights;
    private readonly (double Mean, double Variance)[] priors;
    private readonly FloatRows own;
    private readonly int units;
    private readonly FiringLaw law;

    /// <param name="regressors">Shared by all states.</param>
    /// <param name="noise">Its first direction is where states start to differ.</param>
    /// <param name="level">From −1 to 1: where along that direction this state starts.</param>
    /// <param name="random">For the rest of its start.</param>
    public StateRates(StateRegressors regressors, NoiseStructure noise, double level, SplitMix random)
    {
        (this.regressors, units, law) = (regressors, noise.Means.Length, noise.Law);
        var bins = regressors.Shared.Columns;
        (Rows, Counts, own) = (new(units + 1, bins), new(units + 1, bins), new(StateRegressors.OwnCount, bins));
        priors = [.. Enumerable.Repeat((0.0, FirstVariance), regressors.Count)];
        weights = new double[units][];
        for (var unit = 0; unit < units; unit++)
        {
            weights[unit] = new double[regressors.Count];
            for (var a = 0; a < regressors.Shared.Rows; a++)
            {
                weights[unit][a] = FirstScatter * random.NextNormal() / noise.Spreads[unit];
            }

            weights[unit][0] += FirstLevel * level * noise.Directions[0][unit] * Math.Sqrt(units) / noise.Spreads[unit];
            regressors.Own(unit, own);
            Predict(unit);
        }
    }

    /// <summary>
    /// [unit][bin]: log-odds. The last row is ln of the probability of this state together with silence.
    /// </summary>
    public FloatRows Rows { get; }

    /// <summary>[unit][bin]: the spikes of the trials given to this state. The last row counts those trials.</summary>
    public FloatRows Counts { get; }

    /// <summary>Those of <see cref="Counts"/>, and one more, so that no state dies.</summary>
    public float Trials => 1 + FloatRows.Dot(Counts[units], regressors.Shared[0]);

    /// <summary>One Newton step for every unit towards the <see cref="Counts"/>, and new priors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refit(float probability)
    {
        var size = regressors.Count;
        var scratch = new FloatRows(3, Rows.Columns);
        var step = new GaussianBelief(size);
        double[] curvature = new double[GaussianBelief.At(size, 0)],
            products = new double[curvature.Length],
            slope = new double[size],
            sums = new double[size],
            squares = new double[size];
        Rows[units].Fill(MathF.Log(probability));
        for (var unit = 0; unit < units; unit++)
        {
            regressors.Own(unit, own);
            Derivatives(unit, scratch, slope, curvature);
            step.Solve(curvature, slope, products);
            var taken = LongestStep / Math.Max(LongestStep, Math.Sqrt(step.Mean.Sum(change => change * change)));
            for (var a = 0; a < size; a++)
            {
                var weight = weights[unit][a] += taken * step.Mean[a];
                sums[a] += weight;
                squares[a] += weight * weight + products[GaussianBelief.At(a, a)] - step.Mean[a] * step.Mean[a];
            }

            Predict(unit);
        }

        for (var a = 0; a < size; a++)
        {
            var mean = sums[a] / units;
            priors[a] = (mean, Math.Max(LeastVariance, squares[a] / units - mean * mean));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Derivatives(int unit, FloatRows scratch, double[] slope, double[] curvature)
    {
        Span<Vector<float>> logOdds = FloatRows.Vectors(Rows[unit]),
            shown = FloatRows.Vectors(Counts[units]),
            fired = FloatRows.Vectors(Counts[unit]);
        Span<float> precision = scratch[0],
            surprise = scratch[1],
            weighted = scratch[2];
        for (var v = 0; v < logOdds.Length; v++)
        {
            var rate = law.Rate(logOdds[v]);
            FloatRows.Vectors(precision)[v] = shown[v] * law.Variance(rate);
            FloatRows.Vectors(surprise)[v] = fired[v] - shown[v] * rate;
        }

        Span<float> sums = stackalloc float[curvature.Length];
        var shared = regressors.Shared.Rows;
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
            slope[a] = sums[a] - (weights[unit][a] - priors[a].Mean) / priors[a].Variance;
            curvature[GaussianBelief.At(a, a)] += 1 / priors[a].Variance;
        }
    }

    // With the shared regressors, and then as many of the unit's own as there is room for.
    private void Dots(Span<float> row, Span<float> results)
    {
        regressors.Shared.Dots(row, results[..regressors.Shared.Rows]);
        own.Dots(row, results[regressors.Shared.Rows..]);
    }

    // Also takes the unit's share off the last row.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Predict(int unit)
    {
        var row = Rows[unit];
        var now = Array.ConvertAll(weights[unit], weight => (float)weight);
        now[0] += regressors.Templates.MeanLogOdds[unit];
        regressors.Templates.LogOdds[unit].CopyTo(row);
        regressors.Shared.AddRows(row, now.AsSpan(0, regressors.Shared.Rows));
        own.AddRows(row, now.AsSpan(regressors.Shared.Rows));
        Span<Vector<float>> logOdds = FloatRows.Vectors(row),
            silence = FloatRows.Vectors(Rows[units]);
        for (var v = 0; v < logOdds.Length; v++)
        {
            logOdds[v] = FiringLaw.Limit(logOdds[v]);
            silence[v] += law.Silence(logOdds[v]);
        }
    }
}
