using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>Each unit is driven by its own mix of three Gaussian features of the stimulus, with variance 1.</summary>
internal sealed class FeatureTuning
{
    private const int Bins = 600;
    private const int Features = 3;
    private const double SharedNoise = 0.8;

    private readonly Random random;
    private readonly int units;

    // [feature, unit] and [bin, unit]
    private readonly Matrix<double> mixes;
    private readonly Matrix<double> drive;

    public FeatureTuning(Random random, int units)
    {
        (this.random, this.units) = (random, units);
        Matrix<double> Normal(int rows, int columns) =>
            Matrix<double>.Build.Dense(rows, columns, Gaussian.Draw(random, rows * columns));
        mixes = Normal(Features, units).NormalizeColumns(2);
        drive = Normal(Bins, Features) * mixes;
    }

    /// <summary>The units ignore their drive.</summary>
    public ResponseModel Blind() => Model([1], (_, _, _) => 0.03);

    public ResponseModel Independent() => WithNoise(0, new double[units]);

    /// <summary>One source of noise excites some units and inhibits others, whatever their tuning.</summary>
    public ResponseModel MixedNoise() => WithNoise(SharedNoise, Gaussian.Draw(random, units));

    /// <summary>The noise looks just like a change in the first feature.</summary>
    public ResponseModel NoiseAlongFeature() => WithNoise(SharedNoise, [.. mixes.Row(0) * Math.Sqrt(Features)]);

    /// <summary>In 35% of presentations all units fire at a tenth of their rate.</summary>
    public ResponseModel UpAndDown()
    {
        var logOdds = LogOdds(-2.8);
        return Model([0.35, 0.65], (state, bin, unit) =>
            (state == 0 ? 0.1 : 1) * SpecialFunctions.Logistic(logOdds(bin, unit))
        );
    }

    /// <summary>
    /// In about half the bins all units fluctuate together, and in the rest odd ones oppose even ones. The rates do
    /// not tell which, but the correlations do.
    /// </summary>
    public ResponseModel Switching()
    {
        var opposed = random.GetItems([false, true], Bins);
        return Model([0.5, 0.5], (state, bin, unit) =>
        {
            var mean = SpecialFunctions.Logistic(0.5 * drive[bin, unit] - 1.8);
            var raised = (state == 1) != (opposed[bin] && unit % 2 == 1);
            return mean + (raised ? 0.8 : -0.8) * Math.Min(mean, 1 - mean);
        });
    }

    private ResponseModel WithNoise(double deviation, double[] loadings)
    {
        var logOdds = LogOdds(-3.5);
        var (noise, weights) = Gaussian.States(9, deviation);
        return Model(weights, (state, bin, unit) =>
            SpecialFunctions.Logistic(logOdds(bin, unit) + noise[state] * loadings[unit])
        );
    }

    private Func<int, int, double> LogOdds(double meanBias)
    {
        var biases = Gaussian.Draw(random, units, meanBias, 0.5);
        return (bin, unit) => biases[unit] + 1.3 * drive[bin, unit];
    }

    private ResponseModel Model(double[] weights, Func<int, int, int, double> firing) =>
        new(Bins, Circuit.OfUnits(weights, Bins, units, firing));
}
