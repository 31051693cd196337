using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.SmallBin;

/// <summary>The expansion in the width of a bin, from the paper's appendix D.</summary>
internal sealed class SmallBinMethod : IMethod
{
    public Methods Flag => Methods.SmallBin;

    public string Describe(EstimatorOptions options) =>
        "The small-bin expansion of Panzeri et al. (1999) was also computed, with no correction for bias.";

    public Estimate AddTerms(Estimate estimate, MethodInput input)
    {
        var terms = Terms(input.Responses, input.Moments.Means, input.Workers);
        return estimate with { SmallBin = terms };
    }

    public static SmallBinTerms Terms(Responses responses, double[] means, Workers workers)
    {
        var columns = new UnitColumns(responses);
        var rows = workers.Map(responses.Units, i =>
        {
            double first = 0,
                signal = 0,
                mean = 0,
                dependent = 0;
            for (var j = 0; j <= i; j++)
            {
                var sums = columns.Sum<Sums>(i, j);
                var (product, both) = (sums.Product / responses.Bins, i == j ? 0 : sums.Both / responses.Bins);
                if (product > 0)
                {
                    // The double sum counts each pair twice and is halved. A binary unit never fires twice: γ_ii = −1.
                    var (share, logOnePlusNu) = (i == j ? 0.5 : 1, Math.Log(product / (means[i] * means[j])));
                    first += i == j ? sums.OwnLog / responses.Bins - means[i] * Math.Log(means[i]) : 0;
                    signal += share * (product - means[i] * means[j] - product * logOnePlusNu);
                    mean -= share * (both - product) * logOnePlusNu;
                    dependent += both > 0 ? sums.BothLog / responses.Bins - both * Math.Log(both / product) : 0;
                }
            }

            return new[] { first, signal, mean, dependent };
        });
        double Term(int index) => rows.Sum(row => row[index]) * PointEstimate.BitsPerNat;
        return new()
        {
            FirstOrder = Term(0),
            StimulusCorrelation = Term(1),
            MeanNoiseCorrelation = Term(2),
            StimulusDependentNoise = Term(3),
        };
    }

    private struct Sums : IPairSum
    {
        /// <summary>μ_i(s) μ_j(s).</summary>
        public double Product;

        /// <summary>μ_i(s) μ_j(s) (1 + γ(s)), the probability that both fire.</summary>
        public double Both;

        /// <summary>That times ln(1 + γ(s)).</summary>
        public double BothLog;

        /// <summary>For a unit with itself, μ(s) ln μ(s).</summary>
        public double OwnLog;

        public void Add(int repeats, double a, double b, double k, double aa, double bb)
        {
            var (product, both) = (a * b / repeats / repeats, k / repeats);
            Product += product;
            Both += both;
            BothLog += k > 0 ? both * Math.Log(both / product) : 0;
            OwnLog += k == a && k == b ? both * Math.Log(both) : 0;
        }
    }
}
