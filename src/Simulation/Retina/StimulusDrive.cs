using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace NoiseSynergy.Simulation.Retina;

/// <summary>
/// h^stim: a Gaussian movie seen through each cell's filters. A filtered Gaussian frame is itself Gaussian, so each
/// frame's filter outputs are drawn directly from their covariance, and no pixels are needed. The movie loops.
/// </summary>
internal static class StimulusDrive
{
    private const int FrameMilliseconds = RetinaSettings.FrameMilliseconds;
    private const int FilterFrames = 50;

    /// <summary>In pixels. Two spatial filters that are further apart have next to no overlap.</summary>
    private const int FilterReach = 12;

    /// <summary>[cell][millisecond].</summary>
    public static float[][] Of(Lattice lattice, RetinaSettings settings)
    {
        var (cells, frames) = (settings.Cells, settings.Milliseconds / FrameMilliseconds);
        Dictionary<(double, double), double> known = [];
        var covariance = Matrix<double>.Build.Dense(cells, cells, (i, j) =>
        {
            var offset = (
                X: Math.Abs(lattice.Centres[i].X - lattice.Centres[j].X),
                Y: Math.Round(Math.Abs(lattice.Centres[i].Y - lattice.Centres[j].Y), 9)
            );
            return known.TryGetValue(offset, out var value)
                ? value
                : known[offset] = Covariance(offset.X, offset.Y, settings.SpatialCorrelation);
        });
        var random = new Random(settings.Seed);
        var seen =
            covariance.Cholesky().Factor
            * Matrix<double>.Build.Dense(cells, frames, [.. Normal.Samples(random, 0, 1).Take(cells * frames)]);

        // What a frame contributes at each time after it came on: the temporal filter summed over the frame's length.
        static double Response(int age) =>
            Enumerable.Range(age - FrameMilliseconds + 1, FrameMilliseconds).Where(tau => tau > 0).Sum(Temporal);
        double[] response = [.. Enumerable.Range(0, (FilterFrames + 1) * FrameMilliseconds).Select(Response)];
        return [.. seen.EnumerateRows().Select(row => Filter(row.ToArray(), response, settings.Drive))];
    }

    private static float[] Filter(double[] frames, double[] response, double deviation)
    {
        var drive = new double[frames.Length * FrameMilliseconds];
        for (var frame = 0; frame < frames.Length; frame++)
        {
            var t = frame * FrameMilliseconds;
            foreach (var weight in response)
            {
                drive[t] += frames[frame] * weight;
                t = t + 1 == drive.Length ? 0 : t + 1;
            }
        }

        var (mean, scale) = (drive.Mean(), deviation / drive.PopulationStandardDeviation());
        return Array.ConvertAll(drive, value => (float)((value - mean) * scale));
    }

    /// <summary>K^time, with τ in milliseconds.</summary>
    private static double Temporal(int tau)
    {
        double RaisedCosine(double centre) =>
            Math.Log(tau + 50) - centre is >= -1 and <= 1 and var x ? Math.Cos(x * Math.PI) / 2 + 0.5 : 0;
        return 0.35 * RaisedCosine(5.3) - 1.15 * RaisedCosine(4.8);
    }

    // Pixels have the covariance (1 − c₀) δ + c₀ exp(−distance / 2ξ).
    private static double Covariance(double dx, double dy, double c0)
    {
        var smooth = 0.0;
        for (var x = -FilterReach; x <= FilterReach; x++)
        {
            for (var y = -FilterReach; y <= FilterReach; y++)
            {
                smooth += Overlap(x * x + y * y) * Math.Exp(-double.Hypot(dx - x, dy - y) / (2 * Lattice.Spacing));
            }
        }

        return (1 - c0) * Overlap(dx * dx + dy * dy) + c0 * smooth;
    }

    // Of two spatial filters 1.12 exp(−d²/2σ_c) − exp(−d²/2σ_s), up to a constant factor. The paper does not square σ.
    private static double Overlap(double squaredDistance)
    {
        const double Centre = 2,
            Surround = 2.1,
            Ratio = 1.12;
        double Gaussians(double a, double b) => a * b / (a + b) * Math.Exp(-squaredDistance / (2 * (a + b)));
        return Ratio * Ratio * Gaussians(Centre, Centre)
            - 2 * Ratio * Gaussians(Centre, Surround)
            + Gaussians(Surround, Surround);
    }
}
