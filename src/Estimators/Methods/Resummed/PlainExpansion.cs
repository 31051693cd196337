using MathNet.Numerics.LinearAlgebra;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Resummed;

/// <summary>
/// The expansion as the paper writes it (appendices A and B), with no regard for speed. It is the definition that
/// <see cref="FastExpansion"/> is tested against.
/// </summary>
internal static class PlainExpansion
{
    public static Entropies PlugIn(Responses responses, double? shrinkage) =>
        new(
            Terms(Average(responses, bin => bin.Joint / bin.Repeats), 0),
            Terms(Average(responses, bin => WithMeans(bin.Products / (bin.Repeats * bin.Repeats), bin)), 0),
            MeanOverBins(responses, bin => NoiseTerms(bin, shrinkage))
        );

    /// <summary>The corrected synergy is this one's, less its mean over shuffles of the same responses.</summary>
    public static Entropies LowBias(Responses responses, double? shrinkage)
    {
        static Matrix<double> OfDistinctRepeats(Bin bin) =>
            WithMeans((bin.Products - bin.Joint) / (bin.Repeats * (bin.Repeats - 1)), bin);
        var total = Terms(Average(responses, bin => bin.Joint / bin.Repeats), 0);
        var independent = Terms(Average(responses, OfDistinctRepeats), 0);
        return new(total, independent, MeanOverBins(responses, bin => LowBiasNoiseTerms(bin, shrinkage)));
    }

    private static double Zeroth(Vector<double> mu) => -mu.Sum(m => XLogY(m, m) + XLogY(1 - m, 1 - m));

    private static double SecondOrder(Matrix<double> rho) =>
        -0.5 * SumOverPairs(rho.RowCount, (i, j) => rho[i, j] * rho[i, j]);

    private static double Pairs(Vector<double> mu, Matrix<double> covariance) => SumOverPairs(mu.Count, (i, j) =>
        {
            var c = covariance[i, j];
            static double Cell(double independent, double excess) =>
                -XLogY(independent + excess, 1 + excess / independent);
            return Cell(mu[i] * mu[j], c)
                + Cell(mu[i] * (1 - mu[j]), -c)
                + Cell((1 - mu[i]) * mu[j], -c)
                + Cell((1 - mu[i]) * (1 - mu[j]), c);
        });

    private static double Gaussian(Matrix<double> rho)
    {
        var eigenvalues = rho.Evd(Symmetricity.Symmetric).EigenValues.Real();
        return eigenvalues.Minimum() < Cholesky.SmallestPivot ? double.NaN : 0.5 * eigenvalues.Sum(Math.Log);
    }

    private static double DoubleCounted(Matrix<double> rho) =>
        0.5 * SumOverPairs(rho.RowCount, (i, j) => Math.Log(1 - rho[i, j] * rho[i, j]));

    // The joint probabilities have the means on their diagonal. A constant unit contributes nothing.
    private static EntropyTerms Terms(Matrix<double> joint, double shrinkage)
    {
        int[] varying = [.. Enumerable.Range(0, joint.RowCount).Where(i => joint[i, i] is > 1e-12 and < 1 - 1e-12)];
        if (varying.Length == 0)
        {
            return default;
        }

        var mu = Vector<double>.Build.Dense(varying.Length, i => joint[varying[i], varying[i]]);
        var covariance = Matrix<double>.Build.Dense(mu.Count, mu.Count, (i, j) =>
            joint[varying[i], varying[j]] - mu[i] * mu[j]
        );
        var rho = covariance.MapIndexed((i, j, c) => c / Math.Sqrt(covariance[i, i] * covariance[j, j]));
        var shrunk = rho.MapIndexed((i, j, r) => i == j ? 1 : (1 - shrinkage) * r, Zeros.Include);
        return new(Zeroth(mu), SecondOrder(rho), Pairs(mu, covariance), Gaussian(shrunk), DoubleCounted(shrunk));
    }

    private static EntropyTerms NoiseTerms(Bin bin, double? shrinkage) =>
        Terms(bin.Joint / bin.Repeats, shrinkage ?? 1 / Math.Sqrt(bin.Repeats));

    private static EntropyTerms LowBiasNoiseTerms(Bin bin, double? shrinkage)
    {
        var table = CountTable.LowBias((int)bin.Repeats);
        int[] varying =
        [
            .. Enumerable.Range(0, bin.Joint.RowCount).Where(i => bin.Joint[i, i] > 0 && bin.Joint[i, i] < bin.Repeats),
        ];
        int Count(int i, int j) => (int)bin.Joint[varying[i], varying[j]];
        return NoiseTerms(bin, shrinkage) with
        {
            Zeroth = Enumerable.Range(0, varying.Length).Sum(i => table.Single(Count(i, i))),
            Pairs = SumOverPairs(varying.Length, (i, j) => table.Pair(Count(i, i), Count(j, j), Count(i, j))),
        };
    }

    private static IEnumerable<Bin> Bins(Responses responses) =>
        from raster in responses.Rasters
        from t in Enumerable.Range(0, raster.Bins)
        let n = Matrix<double>.Build.Dense(raster.Repeats, raster.Units, (r, i) => raster[t, r, i] ? 1 : 0)
        select new Bin(n.TransposeThisAndMultiply(n), raster.Repeats);

    private static Matrix<double> Average(Responses responses, Func<Bin, Matrix<double>> value) =>
        Bins(responses).Select(value).Aggregate((sum, next) => sum + next) / responses.Bins;

    private static EntropyTerms MeanOverBins(Responses responses, Func<Bin, EntropyTerms> value) =>
        Bins(responses).Select(value).Aggregate((sum, next) => sum + next) * (1.0 / responses.Bins);

    private static Matrix<double> WithMeans(Matrix<double> joint, Bin bin)
    {
        joint.SetDiagonal(bin.Joint.Diagonal() / bin.Repeats);
        return joint;
    }

    private static double SumOverPairs(int units, Func<int, int, double> term) =>
        Enumerable.Range(0, units).Sum(i => Enumerable.Range(0, i).Sum(j => term(i, j)));

    private static double XLogY(double x, double y) => x < 1e-14 ? 0 : x * Math.Log(y);

    /// <summary>k_ij in one bin, with c_i on the diagonal.</summary>
    private sealed record Bin(Matrix<double> Joint, double Repeats)
    {
        public Matrix<double> Products => Joint.Diagonal().OuterProduct(Joint.Diagonal());
    }
}
