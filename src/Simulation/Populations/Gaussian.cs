using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>Normal variables, drawn or as hidden states.</summary>
internal static class Gaussian
{
    public static double[] Draw(Random random, int count, double mean = 0, double deviation = 1) =>
        [.. Normal.Samples(random, mean, deviation).Take(count)];

    /// <summary>
    /// The Gauss-Hermite rule for a normal variable of mean zero, by Golub and Welsch's eigenproblem. Without any
    /// deviation there is one state.
    /// </summary>
    public static (double[] Values, double[] Weights) States(int count, double deviation)
    {
        if (deviation == 0)
        {
            return ([0], [1]);
        }

        var rule = Matrix<double>
            .Build.Dense(count, count, (i, j) => Math.Abs(i - j) == 1 ? Math.Sqrt(Math.Max(i, j)) : 0)
            .Evd(Symmetricity.Symmetric);
        return ([.. rule.D.Diagonal() * deviation], [.. rule.EigenVectors.Row(0).PointwisePower(2)]);
    }
}
