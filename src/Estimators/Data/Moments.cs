using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Data;

/// <summary>Firing probabilities of units and pairs, averaged over stimulus values.</summary>
internal sealed class Moments
{
    private const int BinsPerPass = 128;
    private const int UnitsPerChunk = 48;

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

    /// <summary><see cref="Total"/> − <see cref="IndependentUnbiased"/>.</summary>
    public Triangle NoiseCovariance() => Average(r => 1 / (r - 1), r => -1 / (r * (r - 1)));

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
        var length = Math.Min(raster.Bins, BinsPerPass);
        var counts = new double[Triangle.Padded(raster.Units) * length];
        for (var first = 0; first < raster.Bins; first += length)
        {
            var (pass, bins) = (first, Math.Min(length, raster.Bins - first));
            workers.ForRanges(raster.Units, UnitsPerChunk, (start, end) =>
                Count(raster, pass, bins, counts, start, end)
            );
            workers.ForRanges(raster.Units, UnitsPerChunk, (start, end) => AddProducts(counts, bins, sums, start, end));
        }

        return sums;
    }

    // Writes them as strips of units.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(Raster raster, int firstBin, int bins, double[] counts, int start, int end)
    {
        for (var top = start; top < end; top += Strips.Height)
        {
            for (var t = 0; t < bins; t++)
            {
                for (var r = 0; r < Strips.Height; r++)
                {
                    counts[top * bins + t * Strips.Height + r] =
                        top + r < end ? raster.Count(firstBin + t, top + r) : 0;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void AddProducts(double[] counts, int bins, Triangle sums, int start, int end)
    {
        fixed (
            double* strips = counts,
                values = sums.Values
        )
        {
            for (var left = 0; left < end; left += Strips.Height)
            {
                for (var i = Math.Max(start, left); i < end; i += Strips.TileWidth)
                {
                    var top = i - i % Strips.Height;
                    var tile = values + sums.Start(i) + left;
                    Strips.AddProducts(
                        tile,
                        top + Strips.Height,
                        1,
                        strips + left * bins,
                        strips + top * bins + i - top,
                        bins
                    );
                }
            }
        }

        for (var i = start; i < end; i++)
        {
            sums.Row(i)[(i + 1)..].Clear();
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
