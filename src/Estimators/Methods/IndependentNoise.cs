using MathNet.Numerics;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators;

/// <summary>The noise entropy that the units would have without noise correlations.</summary>
internal static class IndependentNoise
{
    // The correction for rare rates counts cells with up to three spikes, which must be rarer than silences. It
    // integrates from 2 to the number of bins.
    private const int FewestRepeats = 8;
    private const int FewestBins = 3;

    // The spread divides, and at zero the gamma distribution is a single rate.
    private const double LeastSpread = 1e-6;
    private const int QuadraturePoints = 32;

    /// <summary>In nats per bin.</summary>
    public static double Entropy(Responses responses) =>
        responses.Rasters.Sum(raster =>
        {
            // Spikes and silences count alike, so cells are tallied by the rarer of the two.
            var cells = new long[Math.Max(4, raster.Repeats)];
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                for (var unit = 0; unit < raster.Units; unit++)
                {
                    var count = raster.Count(bin, unit);
                    cells[Math.Min(count, raster.Repeats - count)]++;
                }
            }

            var table = CountTable.LowBias(raster.Repeats);
            return Enumerable.Range(1, raster.Repeats / 2).Sum(count => cells[count] * table.Single(count))
                + RareRates(cells, raster);
        }) / responses.Bins;

    // For a firing probability p, Grassberger's table falls short by ∫ p exp(−Rpt) dt/t over t from 2 up. Summed over
    // cells, the integrand's value, slope and curvature at t = 1 are given by the cells that fired once, twice and
    // three times. A gamma distribution of rates with those three continues it.
    private static double RareRates(long[] cells, Raster raster)
    {
        if (raster.Repeats < FewestRepeats || raster.Bins < FewestBins)
        {
            return 0;
        }

        var slope = 2 * (cells[2] + 1.0) / (cells[1] + 1);
        var spread = Math.Clamp(3.0 * cells[3] / (cells[2] + 1) - slope, LeastSpread, 1);

        // Over u = ln t. Rates below one spike in the whole recording cannot be told from zero.
        double Integrand(double u) => Math.Pow(1 + spread * (Math.Exp(u) - 1), -slope / spread);
        var integral = Integrate.GaussLegendre(Integrand, Math.Log(2), Math.Log(raster.Bins), QuadraturePoints);
        return integral * cells[1] / raster.Repeats;
    }
}
