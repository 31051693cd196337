using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Chain;

/// <summary>
/// Writes both entropies as a sum over units of H(unit | earlier units), which needs no weak correlations. Shuffled
/// data goes through the very same steps, choice of parents included, so with no noise correlations the synergy has
/// mean zero.
/// </summary>
internal static class ChainEstimator
{
    private const int Chunks = 8;

    public static int Shuffles(Responses responses) => (int)Math.Clamp(4e6 / responses.Samples / responses.Units, 1, 4);

    public static PointEstimate Estimate(Responses responses, Moments moments, int shuffles, Workers workers)
    {
        var correlations = new Correlations(moments);
        var order = Order(correlations);
        var (total, gain) = Measure(responses, order, correlations, workers);
        var shuffled = workers.Map(shuffles, number =>
        {
            var shuffle = responses.Shuffled(number, workers);
            return Measure(shuffle, order, new(moments.Of(shuffle, workers)), workers);
        });
        var independent = shuffled.Average(shuffle => shuffle.Total);
        var synergy = total - independent + gain - shuffled.Average(shuffle => shuffle.Gain);
        return new(independent - IndependentNoise.Entropy(responses) + synergy, synergy);
    }

    // From the unit most tied to the rest, always on to the one most tied to any already placed. Shuffling keeps this
    // order.
    private static int[] Order(Correlations correlations)
    {
        double Tie(int i, int j) => i == j ? 0 : Math.Abs(correlations.Independent[i, j]);
        List<int> waiting = [.. correlations.Varying];
        var pull = new double[correlations.Total.Size];
        var order = new int[waiting.Count];
        for (var place = 0; place < order.Length; place++)
        {
            var next = order[place] =
                place == 0 ? waiting.MaxBy(i => waiting.Sum(j => Tie(i, j))) : waiting.MaxBy(i => pull[i]);
            waiting.Remove(next);
            waiting.ForEach(i => pull[i] = Math.Max(pull[i], Tie(i, next)));
        }

        return order;
    }

    /// <summary>The total entropy, and how far the noise entropy is below that of independent units.</summary>
    private static (double Total, double Gain) Measure(
        Responses responses,
        int[] order,
        Correlations correlations,
        Workers workers
    )
    {
        var columns = new UnitColumns(responses);
        var terms = new (double Total, double Gain)[order.Length];
        workers.ForRanges(order.Length, Math.Max(12, order.Length / Chunks + 1), (start, end) =>
        {
            var crowd = new Crowd(responses, correlations);
            var regression = new CouplingRegression(columns);
            for (var place = 0; place < end; crowd.Add(columns, order[place++]))
            {
                if (place >= start)
                {
                    workers.Checkpoint();
                    var link = Link.Choose(order[place], order[..place], crowd, correlations, responses);
                    terms[place] = (
                        ConditionalEntropy.Of(columns, link, crowd),
                        place == 0 ? 0 : regression.Gain(link, crowd)
                    );
                }
            }
        });
        return (terms.Sum(term => term.Total), terms.Sum(term => term.Gain));
    }
}
