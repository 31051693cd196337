using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// The paper's quantities for every pair. Pair (i, j) with j &lt; i is at i(i − 1)/2 + j. A correlation that is
/// undefined, because a variance is zero, is given as 0. The fields are explained in details.proto.
/// </summary>
internal sealed class PairStatistics
{
    /// <summary>The seven tables then take 235 MB.</summary>
    public const int MostUnits = 4096;

    // A smaller variance is rounding.
    private const double LeastVariance = 1e-13;

    /// <summary>Unless <paramref name="plugIn"/> is set, each quantity's leading sampling bias is removed.</summary>
    public PairStatistics(Responses responses, bool plugIn, Workers workers)
    {
        var pairs = responses.Units * (responses.Units - 1) / 2;
        float[] Table() => new float[pairs];
        (Total, Stimulus, Noise) = (Table(), Table(), Table());
        (StimulusPart, NoisePart) = (Table(), Table());
        (SignRule, Quadratic) = responses.HasCounts ? ([], []) : (Table(), Table());
        var columns = new UnitColumns(responses);
        var bins = (double)responses.Bins;
        double Independent(Sums sums) => (plugIn ? sums.Product : sums.DistinctProduct) / bins;
        Sums[] own = [.. Enumerable.Range(0, responses.Units).Select(i => columns.Sum<Sums>(i, i))];
        double[] mu = [.. own.Select(sums => sums.First / bins)];
        double[] deviation =
        [
            .. mu.Select((m, i) => Root(responses.HasCounts ? own[i].Both / bins - m * m : m * (1 - m))),
        ];
        double[] stimulusDeviation = [.. own.Select((sums, i) => Root(Independent(sums) - mu[i] * mu[i]))];
        workers.For(responses.Units, i =>
        {
            for (var j = 0; j < i; j++)
            {
                var (sums, at) = (columns.Sum<Sums>(i, j), Index(i, j));
                var stimulusCovariance = Independent(sums) - mu[i] * mu[j];
                var rs = Ratio(stimulusCovariance, deviation[i] * deviation[j]);
                var rn = Ratio(sums.Both / bins - Independent(sums), deviation[i] * deviation[j]);
                (StimulusPart[at], NoisePart[at], Total[at]) = ((float)rs, (float)rn, (float)(rs + rn));
                var rhoStimulus = Ratio(stimulusCovariance, stimulusDeviation[i] * stimulusDeviation[j]);
                Stimulus[at] = (float)Math.Clamp(rhoStimulus, -1, 1);
                Noise[at] = (float)Ratio(sums.Rho, sums.Varying);
                if (responses.HasCounts)
                {
                    continue;
                }

                SignRule[at] = (float)(-rn * rs * PointEstimate.BitsPerNat);
                var meanSquare = (sums.RhoSquared - (plugIn ? 0 : sums.ShuffledRhoSquared)) / bins;
                Quadratic[at] = (float)(0.5 * (meanSquare - rn * rn) * PointEstimate.BitsPerNat);
            }
        });
    }

    /// <summary>ρ^tot.</summary>
    public float[] Total { get; }

    /// <summary>ρ^s.</summary>
    public float[] Stimulus { get; }

    /// <summary>ρ^n(s), averaged over the bins in which both units vary.</summary>
    public float[] Noise { get; }

    /// <summary>r^s.</summary>
    public float[] StimulusPart { get; }

    /// <summary>r^n.</summary>
    public float[] NoisePart { get; }

    /// <summary>−r^n r^s, in bits per bin. It is defined for responses of 0 or 1, and empty for counts.</summary>
    public float[] SignRule { get; }

    /// <summary>½ (⟨ρ^n(s)²⟩ − (r^n)²), in bits per bin. Empty for counts too.</summary>
    public float[] Quadratic { get; }

    public static int Index(int i, int j) => i > j ? i * (i - 1) / 2 + j : j * (j - 1) / 2 + i;

    private static double Root(double variance) => variance > LeastVariance ? Math.Sqrt(variance) : 0;

    private static double Ratio(double a, double b) => b > 0 ? a / b : 0;

    private struct Sums : IPairSum
    {
        public double First;
        public double Both;
        public double Product;
        public double DistinctProduct;
        public double Varying;
        public double Rho;
        public double RhoSquared;
        public double ShuffledRhoSquared;

        public void Add(int repeats, double a, double b, double k, double aa, double bb)
        {
            double perRepeat = 1.0 / repeats,
                perOther = 1.0 / (repeats - 1),
                ab = a * b,
                spread = (aa * repeats - a * a) * (bb * repeats - b * b);
            First += a * perRepeat;
            Both += k * perRepeat;
            Product += ab * perRepeat * perRepeat;
            DistinctProduct += (ab - k) * perRepeat * perOther;
            if (spread > 0)
            {
                var rho = (k * repeats - ab) / Math.Sqrt(spread);
                Varying++;
                Rho += rho;
                RhoSquared += rho * rho;
                ShuffledRhoSquared += perOther;
            }
        }
    }
}
