using MathNet.Numerics.Providers.LinearAlgebra;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>Linear systems of a few unknowns.</summary>
internal static class SmallSystem
{
    /// <summary>
    /// Solves A x = b for a regular symmetric A. LU, because MathNet's Cholesky would spread over the thread pool.
    /// </summary>
    public static double[] Solve(double[] matrix, double[] target)
    {
        double[] solution = [.. target];
        ManagedLinearAlgebraProvider.Instance.LUSolve(1, matrix, target.Length, solution);
        return solution;
    }
}
