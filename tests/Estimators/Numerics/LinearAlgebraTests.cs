using MathNet.Numerics.LinearAlgebra;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>The decoder's kernels against MathNet.</summary>
public sealed class LinearAlgebraTests
{
    [Theory]
    [InlineData(3, 5)]
    [InlineData(9, 64)]
    [InlineData(7, 27)]
    [InlineData(6, 100)]
    [InlineData(20, 211)]
    public void Sums_of_rows_dot_products_and_leading_directions_are_right(int rows, int columns)
    {
        var strong = Matrix<double>.Build.Random(rows, 1, 1) * Matrix<double>.Build.Random(1, columns, 2);
        var exact = Matrix<double>.Build.Random(rows, columns, 3) + 3 * strong;
        var matrix = new FloatRows(rows, columns);
        foreach (var (i, j, value) in exact.EnumerateIndexed())
        {
            matrix[i][j] = (float)value;
        }

        var sum = new float[matrix.Stride];
        matrix.AddRows(sum, [2, -1], [2, 0]);
        matrix.AddRows(sum, [0.5f, 1]);

        var expected = 2 * exact.Row(2) - 0.5 * exact.Row(0) + exact.Row(1);
        Assert.All(Enumerable.Range(0, columns), j => Assert.Equal(expected[j], sum[j], 1e-4));
        Assert.Equal(exact.Row(0) * exact.Row(1), FloatRows.Dot(matrix[0], matrix[1]), 1e-2);
        var dots = new float[rows];
        matrix.Dots(matrix[1], dots);
        Assert.All((exact * exact.Row(1)).Zip(dots), pair => Assert.Equal(pair.First, pair.Second, 1e-2));
        var added = matrix.Copy();
        added.AddToRows(matrix[1], [3], [2]);
        Assert.All((exact.Row(2) + 3 * exact.Row(1)).Index(), cell =>
            Assert.Equal(cell.Item, added[2][cell.Index], 1e-4)
        );
        var direction = matrix.LeadingDirections(2, Workers.Default).Directions[0].ToArray();
        Assert.Equal(1, Math.Abs(exact.Svd().U.Column(0).Select((value, i) => value * direction[i]).Sum()), 1e-4);
    }

    [Fact]
    public unsafe void Wide_vectors_sum_rows_to_the_same_bits()
    {
        const int Columns = 304;
        float[] matrix = [.. Vector<double>.Build.Random(3 * Columns, 1).Select(value => (float)value)];
        float[] Sum(bool wide)
        {
            var sum = new float[Columns];
            fixed (
                float* rows = matrix,
                    target = sum
            )
            {
                new PickedRows(rows, Columns, null, 3).Sum(target, rows, rows + 1, wide);
            }

            return sum;
        }

        Assert.Equal(Sum(wide: false), Sum(wide: true));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(11)]
    public void A_belief_has_the_mean_and_covariance_that_its_precision_implies(int size)
    {
        var root = Matrix<double>.Build.Random(size, size + 5, 1);
        var (precision, pull) = (root * root.Transpose(), Vector<double>.Build.Random(size, 2));
        double[] Packed(Matrix<double> matrix) =>
            [.. from a in Enumerable.Range(0, size) from b in Enumerable.Range(0, a + 1) select matrix[a, b]];
        var (belief, moments) = (new GaussianBelief(size), new double[GaussianBelief.At(size, 0)]);

        belief.Solve(Packed(precision), pull.ToArray(), moments);

        var mean = precision.Solve(pull);
        var expected = Packed(precision.Inverse() + mean.OuterProduct(mean));
        var (random, draw, drawn) = (
            new SplitMix(1),
            Vector<double>.Build.Dense(size),
            Matrix<double>.Build.Dense(size, size)
        );
        for (var i = 0; i < 40_000; i++)
        {
            belief.Draw(ref random, draw.AsArray());
            drawn += draw.OuterProduct(draw) / 40_000;
        }

        Assert.All(expected.Zip(moments), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
        Assert.All(expected.Zip(Packed(drawn)), pair => Assert.Equal(pair.First, pair.Second, 0.03 * expected.Max()));
    }
}
