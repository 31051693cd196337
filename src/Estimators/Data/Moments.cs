using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>Firing probabilities of units and pairs, averaged over stimulus values.</summary>
internal sealed class Moments
{
    private const int BinsPerPass = 256;
    private const int UnitsPerChunk = 32;

    private readonly Part[] parts;

    public Moments(Responses responses, Workers workers)
        : this([.. responses.Rasters.Select(raster => PartOf(raster, workers))]) { }

    private Moments(Part[] parts)
    {
        (this.parts, Bins) = (parts, parts.Sum(part => part.Bins));
        Means = [.. Enumerable.Range(0, parts[0].CoFiring.Size).Select(Mean)];
    }

    public int Bins { get; }

    /// <summary>μ_i. Exactly 0 or 1 for a constant unit.</summary>
    public double[] Means { get; }

    /// <summary>Those of several sets of stimulus values together.</summary>
    public static Moments Join(IEnumerable<Moments> sets) => new([.. sets.SelectMany(set => set.parts)]);

    /// <summary>The moments of a shuffle of these responses, which shares their counts.</summary>
    public Moments Of(Responses shuffled, Workers workers) =>
        new([.. parts.Zip(shuffled.Rasters, (part, raster) => part with { CoFiring = CoFiring(raster, workers) })]);

    /// <summary>The mean of k_ij / R.</summary>
    public Triangle Total() => Average(r => 1 / r, _ => 0);

    /// <summary>The mean of c_i c_j / R².</summary>
    public Triangle Independent() => Average(_ => 0, r => 1 / (r * r));

    /// <summary>
    /// The mean of (c_i c_j − k_ij) / R(R − 1): distinct repeats only, so no noise correlation leaks in.
    /// </summary>
    public Triangle IndependentUnbiased() => Average(r => -1 / (r * (r - 1)), r => 1 / (r * (r - 1)));

    /// <summary>
    /// <see cref="Independent"/>, plus <paramref name="step"/> times <see cref="Total"/> −
    /// <see cref="IndependentUnbiased"/>.
    /// </summary>
    public Triangle IndependentPlusScatter(double step) =>
        Average(r => step / (r - 1), r => 1 / (r * r) - step / (r * (r - 1)));

    /// <summary>Whether two units fired in exactly the same samples.</summary>
    public bool Identical(int i, int j)
    {
        foreach (var (_, _, counts, _) in parts)
        {
            if (counts[i, j] != counts[i, i] || counts[i, j] != counts[j, j])
            {
                return false;
            }
        }

        return true;
    }

    private static Part PartOf(Raster raster, Workers workers) =>
        new(raster.Bins, raster.Repeats, CoFiring(raster, workers), CountProducts(raster, workers));

    private static Triangle CoFiring(Raster raster, Workers workers) =>
        new SpikeTrains(raster, workers).CoFiring(workers);

    // Σ_t c_i c_j. The sums are whole numbers, so they are exact in any order.
    private static Triangle CountProducts(Raster raster, Workers workers)
    {
        var sums = new Triangle(raster.Units);
        var length = Triangle.Padded(Math.Min(raster.Bins, BinsPerPass));
        var counts = new double[raster.Units * length];
        for (var first = 0; first < raster.Bins; first += length)
        {
            var pass = first;
            workers.ForRanges(raster.Units, UnitsPerChunk, (start, end) =>
                Count(raster, pass, length, counts, start, end)
            );
            workers.ForRanges(raster.Units, UnitsPerChunk, (start, end) =>
                AddProducts(counts, length, sums, start, end)
            );
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(Raster raster, int firstBin, int length, double[] counts, int start, int end)
    {
        for (var t = 0; t < length; t++)
        {
            for (var unit = start; unit < end; unit++)
            {
                counts[unit * length + t] = firstBin + t < raster.Bins ? raster.Count(firstBin + t, unit) : 0;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddProducts(double[] counts, int length, Triangle sums, int start, int end)
    {
        var rows = stackalloc double*[4];
        var dots = stackalloc double[8];
        fixed (double* values = counts)
        {
            for (var i = start; i < end; i += 4)
            {
                var last = Math.Min(i + 3, end - 1);
                for (var r = 0; r < 4; r++)
                {
                    rows[r] = values + Math.Min(i + r, last) * length;
                }

                for (var j = 0; j <= last; j += 2)
                {
                    DotTile.Compute(rows, values + j * length, values + Math.Min(j + 1, last) * length, length, dots);
                    for (var r = 0; i + r <= last; r++)
                    {
                        for (var c = 0; c < 2 && j + c <= i + r; c++)
                        {
                            sums.Values[sums.Start(i + r) + j + c] += dots[2 * r + c];
                        }
                    }
                }
            }
        }
    }

    private double Mean(int unit) => parts.Sum(part => part.CoFiring[unit, unit] / part.Repeats) / Bins;

    private Triangle Average(Func<double, double> coFiringWeight, Func<double, double> productWeight)
    {
        var joint = new Triangle(Means.Length);
        foreach (var part in parts)
        {
            joint.Add(part.CoFiring, coFiringWeight(part.Repeats) / Bins);
            joint.Add(part.Products, productWeight(part.Repeats) / Bins);
        }

        return joint;
    }

    // The sums over bins that were shown equally often.
    private sealed record Part(int Bins, int Repeats, Triangle CoFiring, Triangle Products);
}
