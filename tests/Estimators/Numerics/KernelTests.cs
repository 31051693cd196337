using MathNet.Numerics.LinearAlgebra;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>The resummed kernels against plain loops and MathNet, across the edges of their blocks.</summary>
public sealed class KernelTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(7, 17)]
    [InlineData(300, 3)]
    [InlineData(5, 1100)]
    public void Shared_bits_are_counted_at_every_density(int vectors, int words)
    {
        var random = new Random(vectors);
        ulong Word(int halvings) =>
            halvings == 0 ? ulong.MaxValue : Word(halvings - 1) & (ulong)random.NextInt64(long.MinValue, long.MaxValue);
        ulong[] bits = [.. Enumerable.Range(0, vectors * words).Select(at => Word(at / words % 4 * 2))];
        int[] chosen = [.. Enumerable.Range(0, vectors).Reverse()];
        var (counter, counts) = (new Coincidences(vectors, words), new Triangle(vectors));

        counter.Count(bits, words, [.. chosen.Order()], counts);
        counter.Count(bits, words, chosen, counts);

        double Shared(int i, int j) =>
            Enumerable.Range(0, words).Sum(w => (int)ulong.PopCount(bits[i * words + w] & bits[j * words + w]));
        Assert.Equal(Pairs(vectors, (i, j) => Shared(chosen[i], chosen[j])), Pairs(vectors, (i, j) => counts[i, j]));
    }

    [Theory]
    [InlineData(130, 5, 13)]
    [InlineData(140, 240, 50)]
    public void Moments_are_the_means_over_bins(int bins, int repeats, int units)
    {
        var raster = Rasters.Random(bins, repeats, units, seed: 1);
        double Mean(Func<int, double> ofBin) => Enumerable.Range(0, bins).Average(ofBin) / repeats;
        int Together(int bin, int i, int j) =>
            Enumerable
                .Range(0, raster.Words)
                .Sum(w => (int)ulong.PopCount(raster.Row(bin, i)[w] & raster.Row(bin, j)[w]));

        var moments = new Moments(new Responses(raster), Workers.Default);

        var (total, independent) = (moments.Total(), moments.Independent());
        AssertClose(Pairs(units, (i, j) => Mean(bin => Together(bin, i, j))), Pairs(units, (i, j) => total[i, j]));
        AssertClose(
            Pairs(units, (i, j) => Mean(bin => raster.Count(bin, i) * raster.Count(bin, j)) / repeats),
            Pairs(units, (i, j) => independent[i, j])
        );
    }

    [Fact]
    public unsafe void Bits_are_turned_about_the_diagonal()
    {
        var random = new Random(1);
        ulong[] before =
        [
            .. Enumerable.Range(0, 64).Select(_ => (ulong)random.NextInt64(long.MinValue, long.MaxValue)),
        ];
        ulong[] after = [.. before];

        fixed (ulong* words = after)
        {
            BitVectors.Transpose(words);
        }

        Assert.All(Enumerable.Range(0, 64 * 64), at =>
            Assert.Equal(before[at / 64] >> at & 1, after[at % 64] >> (at / 64) & 1)
        );
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(12, 12)]
    [InlineData(13, 13)]
    [InlineData(60, 50)]
    [InlineData(203, 203)]
    public void Determinants_and_whitened_vectors_are_right(int room, int size)
    {
        var root = Matrix<double>.Build.Random(size, 2 * size, 1);
        var (exact, vector) = (root * root.Transpose() / size, Vector<double>.Build.Random(size, 2));
        var matrix = ToTriangle(exact, room);

        var halfLog = Cholesky.HalfLogDeterminant(matrix, Workers.Default, size);

        Assert.Equal(exact.Cholesky().DeterminantLn / 2, halfLog, 1e-10);
        AssertClose(exact.Cholesky().Factor.Solve(vector), Cholesky.Whiten(matrix, vector.ToArray()));
    }

    [Theory]
    [InlineData(3, 2)]
    [InlineData(70, 20)]
    [InlineData(70, 69)]
    public void A_matrix_with_one_row_twice_is_singular(int size, int copy)
    {
        var root = Matrix<double>.Build.Random(size, 2 * size, 1);
        root.SetRow(copy, root.Row(1));

        Assert.Equal(
            double.NaN,
            Cholesky.HalfLogDeterminant(ToTriangle(root * root.Transpose() / size, size), Workers.Default)
        );
    }

    // All that lies outside the matrix would spoil any result that it got into.
    private static Triangle ToTriangle(Matrix<double> matrix, int room)
    {
        var triangle = new Triangle(room);
        Array.Fill(triangle.Values, double.NaN);
        foreach (var (i, j, value) in matrix.EnumerateIndexed().Where(entry => entry.Item2 <= entry.Item1))
        {
            triangle.Row(i)[j] = value;
        }

        return triangle;
    }

    private static double[] Pairs(int size, Func<int, int, double> of) =>
        [.. from i in Enumerable.Range(0, size) from j in Enumerable.Range(0, i + 1) select of(i, j)];

    private static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-10);
}
