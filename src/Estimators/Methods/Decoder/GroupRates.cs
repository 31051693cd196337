using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The log-odds of firing in one group of bins. The prior is learnt from the counts too: a part that units share, and
/// for each unit a Gaussian part of its own.
/// </summary>
internal sealed class GroupRates
{
    private const int UnitsPerChunk = 16;

    private readonly FiringLaw law;
    private readonly RateFactors factors;

    // The likelihood of each [unit][bin] as a Gaussian: its precision, and that times its centre.
    private readonly FloatRows precision;
    private readonly FloatRows pull;

    private readonly FloatRows mean;
    private readonly FloatRows variance;
    private readonly double[] ownVariance;

    /// <param name="evidence">Of the group's bins.</param>
    /// <param name="start">A fit to the same bins, and to evidence without offsets.</param>
    /// <param name="workers">Where to fit.</param>
    public GroupRates(RateEvidence evidence, GroupRates? start, Workers workers)
    {
        law = evidence.Law;
        FloatRows Cells() => new(evidence.Counts.Rows, evidence.Counts.Columns);
        (precision, pull, mean, variance) = (
            Cells(),
            Cells(),
            start?.mean.Copy() ?? Cells(),
            start?.variance.Copy() ?? Cells()
        );
        ownVariance = [.. start?.ownVariance ?? Enumerable.Repeat(FirstVariance, Units)];
        factors = start is null ? new(Start(evidence), workers) : new(start.factors);
        FloatRows.AddScaled(mean.All, -1, evidence.Offsets.All);

        // The same evidence, as it bears on the shared part.
        FloatRows sharedPrecision = Cells(),
            sharedPull = Cells();
        var scores = new (double Value, double Weight)[Units];
        void EachUnit(Action<int> step) => workers.ForRanges(Units, UnitsPerChunk, (start, end) =>
            {
                for (var unit = start; unit < end; unit++)
                {
                    step(unit);
                }
            });

        for (var iteration = 0; iteration < (start is null ? RateIterations : RefitIterations); iteration++)
        {
            if (start is null && iteration % IterationsBetweenPrunings == 0)
            {
                factors.Prune();
            }

            if (iteration > 0)
            {
                PoolOwnVariances(scores);
            }

            var damping = iteration == 0 ? 1 : Damping;
            EachUnit(unit => Linearise(evidence, unit, damping, sharedPrecision[unit], sharedPull[unit]));
            factors.Update(sharedPrecision, sharedPull, workers);
            EachUnit(unit => scores[unit] = Combine(unit));
        }
    }

    /// <summary>In effect, how many numbers were fitted: the sum of each count's pull on its own rate.</summary>
    public double Parameters =>
        Enumerable.Range(0, Units).Sum(unit => (double)FloatRows.Dot(precision[unit], variance[unit]));

    private int Units => mean.Rows;

    private int Bins => mean.Columns;

    /// <inheritdoc cref="RateModel.Predicted"/>
    public FloatRows Predicted()
    {
        var logOdds = new FloatRows(Units, Bins);
        for (var unit = 0; unit < Units; unit++)
        {
            var target = FloatRows.Vectors(logOdds[unit]);
            for (var v = 0; v < target.Length; v++)
            {
                var (rate, _) = Expect(FloatRows.Vectors(mean[unit])[v], FloatRows.Vectors(variance[unit])[v]);
                target[v] = FiringLaw.Limit(law.LogOdds(rate));
            }
        }

        return logOdds;
    }

    /// <inheritdoc cref="RateModel.Draw"/>
    public FloatRows Draw(SplitMix random)
    {
        var logOdds = factors.Draw(ref random);
        for (var unit = 0; unit < Units; unit++)
        {
            var own = (float)ownVariance[unit];
            var row = logOdds[unit];
            for (var bin = 0; bin < Bins; bin++)
            {
                var kept = 1 / (1 + precision[unit][bin] * own);
                var drawn = kept * (row[bin] + own * pull[unit][bin]) + MathF.Sqrt(own * kept) * random.NextNormal();
                row[bin] = Math.Clamp(drawn, -Extreme, Extreme);
            }
        }

        return logOdds;
    }

    /// <summary>
    /// The means of a rate and of its slope for Gaussian log-odds, by three-point Gauss-Hermite quadrature.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<float> Rate, Vector<float> Slope) Expect(Vector<float> mean, Vector<float> variance)
    {
        var step = Vector.SquareRoot(variance * 3);
        var (low, middle, high) = (
            law.Rate(FiringLaw.Limit(mean - step)),
            law.Rate(FiringLaw.Limit(mean)),
            law.Rate(FiringLaw.Limit(mean + step))
        );
        return ((low + middle * 4 + high) / 6, (law.Variance(low) + law.Variance(middle) * 4 + law.Variance(high)) / 6);
    }

    // Guesses the log-odds from counts padded with one spike's worth of the unit's mean, and returns their signal.
    private FloatRows Start(RateEvidence evidence)
    {
        var signal = new FloatRows(Units, Bins);
        for (var unit = 0; unit < Units; unit++)
        {
            float[] fired = [.. evidence.Counts[unit]],
                repeats = [.. evidence.Repeats[unit]];
            var rate = (fired.Sum() + 0.5f) / (repeats.Sum() + 1);
            var rest = law.IsPoisson ? 1 : 1 - rate;
            var padding = 1 / (law.IsPoisson ? rate : Math.Min(rate, rest));
            var row = signal[unit];
            for (var bin = 0; bin < Bins; bin++)
            {
                var against = repeats[bin] - (law.IsPoisson ? 0 : fired[bin]);
                mean[unit][bin] = MathF.Log((fired[bin] + padding * rate) / (against + padding * rest));
                row[bin] = (fired[bin] - repeats[bin] * rate) / MathF.Sqrt(repeats[bin] * rate * rest);
            }
        }

        return signal;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Linearise(
        RateEvidence evidence,
        int unit,
        float damping,
        Span<float> sharedPrecision,
        Span<float> sharedPull
    )
    {
        var own = (float)ownVariance[unit];
        Span<Vector<float>> tau = FloatRows.Vectors(precision[unit]),
            nu = FloatRows.Vectors(pull[unit]);
        Span<Vector<float>> m = FloatRows.Vectors(mean[unit]),
            spread = FloatRows.Vectors(variance[unit]);
        Span<Vector<float>> fired = FloatRows.Vectors(evidence.Counts[unit]),
            shown = FloatRows.Vectors(evidence.Repeats[unit]),
            offset = FloatRows.Vectors(evidence.Offsets[unit]);
        for (var v = 0; v < tau.Length; v++)
        {
            var (rate, slope) = Expect(m[v] + offset[v], spread[v]);
            var gradient = fired[v] - shown[v] * rate;
            var curvature = Vector.Max(shown[v] * slope, Vector.Abs(gradient) / TrustRegion);
            tau[v] += (curvature - tau[v]) * damping;
            nu[v] += (curvature * m[v] + gradient - nu[v]) * damping;
            var kept = Vector<float>.One / (Vector<float>.One + tau[v] * own);
            FloatRows.Vectors(sharedPrecision)[v] = tau[v] * kept;
            FloatRows.Vectors(sharedPull)[v] = nu[v] * kept;
        }
    }

    /// <summary>
    /// Joins the shared part and the unit's own, and returns a scoring step for the variance of its own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Value, double Weight) Combine(int unit)
    {
        factors.Predict(unit, mean[unit], variance[unit]);
        var own = (float)ownVariance[unit];
        Span<Vector<float>> tau = FloatRows.Vectors(precision[unit]),
            nu = FloatRows.Vectors(pull[unit]);
        Span<Vector<float>> m = FloatRows.Vectors(mean[unit]),
            spread = FloatRows.Vectors(variance[unit]);
        Vector<float> slope = default,
            curvature = default;
        for (var v = 0; v < tau.Length; v++)
        {
            var sharedVariance = Vector.Max(spread[v] - m[v] * m[v], Vector<float>.Zero);
            var kept = Vector<float>.One / (Vector<float>.One + tau[v] * own);
            var (weight, surprise) = (tau[v] * kept, (nu[v] - tau[v] * m[v]) * kept);
            slope += surprise * surprise + weight * weight * sharedVariance - weight;
            curvature += weight * weight;
            m[v] = FiringLaw.Limit(m[v] + surprise * own);
            spread[v] = kept * own + kept * kept * sharedVariance;
        }

        var information = Vector.Sum(curvature) + 1e-6;
        return (own + Vector.Sum(slope) / information, information / 2);
    }

    // Variances cannot be negative, so taken one by one their noise would add up to information. They are shrunk
    // together.
    private void PoolOwnVariances((double Value, double Weight)[] units)
    {
        var (total, squares) = (units.Sum(unit => unit.Weight), units.Sum(unit => unit.Weight * unit.Weight));

        var pooled = units.Sum(unit => unit.Weight * unit.Value) / total;
        var scatter = units.Sum(unit => unit.Weight * Math.Pow(unit.Value - pooled, 2));

        // Units count as different only beyond two standard deviations of what chance gives.
        var excess = scatter - (units.Length - 1) - 2 * Math.Sqrt(2.0 * (units.Length - 1));
        var between = excess > 0 && units.Length > 1 ? excess / (total - squares / total) : 0;
        for (var unit = 0; unit < units.Length; unit++)
        {
            var trust = between * units[unit].Weight / (1 + between * units[unit].Weight);
            var reach = Math.Min(WidestVariance, 2 * ownVariance[unit] + 0.5);
            var wanted = Math.Clamp(pooled + trust * (units[unit].Value - pooled), 0, reach);
            ownVariance[unit] += Damping * (wanted - ownVariance[unit]);
        }
    }
}
