using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// A network with the rates and correlations of a real raster, in which every unit is coupled to all before it. It
/// shares no code with the decoder, whose test it is.
/// </summary>
internal static class FittedNetwork
{
    private const int Steps = 8;

    // Of the Gaussian priors, in log-odds. A field's is centred on the unit's smoothed rate.
    private const double FieldPrecision = 0.5,
        CouplingPrecision = 4;

    // The share of a unit's mean rate that its smoothed rate keeps where it never fired.
    private const double Spontaneous = 0.05;

    public static ResponseModel Of(Raster raster)
    {
        var fired = Array.ConvertAll(new int[raster.Bins * raster.Repeats], _ => new List<int>());
        raster.ForEachFiring((bin, repeat, unit, _) => fired[bin * raster.Repeats + repeat].Add(unit));
        var units = Estimators.Numerics.Workers.Default.Map(raster.Units, unit => Regress(raster, fired, unit));
        return Networks.Model(
            raster.Bins,
            raster.Units,
            [1],
            (_, bin, unit) => units[unit].Fields[bin],
            (to, from) => units[to].Couplings[from]
        );
    }

    // Newton steps for the fields and for the couplings in turn. The last coupling stays zero.
    private static (double[] Fields, Vector<double> Couplings) Regress(Raster raster, List<int>[] fired, int unit)
    {
        int[][] earlier = Array.ConvertAll(fired, all => all.TakeWhile(other => other < unit).ToArray());
        var prior = SmoothedLogOdds(raster, unit);
        var (fields, couplings) = (prior.ToArray(), CreateVector.Dense<double>(unit + 1));
        (double Surprise, double Variance) At(int trial)
        {
            var (bin, repeat) = Math.DivRem(trial, raster.Repeats);
            var p = SpecialFunctions.Logistic(fields[bin] + earlier[trial].Sum(other => couplings[other]));
            return (raster.Spikes(bin, repeat, unit) - p, p * (1 - p));
        }

        for (var step = 0; step < Steps; step++)
        {
            for (var bin = 0; bin < raster.Bins; bin++)
            {
                var trials = Enumerable.Range(bin * raster.Repeats, raster.Repeats).Select(At).ToArray();
                var slope = trials.Sum(at => at.Surprise) - FieldPrecision * (fields[bin] - prior[bin]);
                fields[bin] += Math.Clamp(slope / (trials.Sum(at => at.Variance) + FieldPrecision), -1, 1);
            }

            var slopes = -CouplingPrecision * couplings;
            var curvature = CreateMatrix.DenseDiagonal(unit + 1, CouplingPrecision);
            foreach (var (trial, others) in earlier.Index().Where(each => each.Item.Length > 0))
            {
                var (surprise, variance) = At(trial);
                foreach (var a in others)
                {
                    slopes[a] += surprise;
                    Array.ForEach(others, b => curvature[a, b] += variance);
                }
            }

            couplings += curvature.Cholesky().Solve(slopes).Map(change => Math.Clamp(change, -1, 1));
        }

        return (fields, couplings);
    }

    private static double[] SmoothedLogOdds(Raster raster, int unit)
    {
        double[] kernel = [1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0];
        double[] rates =
        [
            .. Enumerable.Range(0, raster.Bins).Select(t => (double)raster.Count(t, unit) / raster.Repeats),
        ];
        var least = Spontaneous * rates.Average() + 1e-5;
        double Around(int bin) =>
            kernel.Select((weight, k) => weight * rates[Math.Clamp(bin + k - 2, 0, rates.Length - 1)]).Sum();
        return [.. rates.Select((_, bin) => SpecialFunctions.Logit(Math.Min(0.95, Around(bin) + least)))];
    }
}
