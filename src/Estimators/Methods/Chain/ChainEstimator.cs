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
    // Each chunk of units first counts all units before it, so chunks are few and not too short.
    private const int Chunks = 8;
    private const int FewestUnitsPerChunk = 12;

    public static PointEstimate Estimate(Responses responses, Moments moments, int shuffles, Workers workers)
    {
        // Each in a function of its own, so that its matrices are free when it returns.
        (int[] Order, (double Total, double Gain) Terms) OfReal()
        {
            var correlations = new Correlations(moments);
            var own = Order(correlations);
            return (own, Measure(responses, own, correlations, workers));
        }

        Correlations OfShuffle(Responses shuffle) => new(moments.Of(shuffle, workers));

        var (order, (total, gain)) = OfReal();
        var shuffled = workers.Map(shuffles, number =>
        {
            var shuffle = responses.Shuffled(number, workers);
            return Measure(shuffle, order, OfShuffle(shuffle), workers);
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
        var unitsPerChunk = Math.Max(FewestUnitsPerChunk, order.Length / Chunks + 1);
        workers.ForRanges(order.Length, unitsPerChunk, (start, end) =>
        {
            var population = new PopulationCount(responses, correlations);
            var regression = new CouplingRegression(columns);
            for (var place = 0; place < end; population.Add(columns, order[place++]))
            {
                if (place >= start)
                {
                    workers.Checkpoint();
                    var predictors = Predictors.Choose(
                        order[place],
                        order[..place],
                        population,
                        correlations,
                        responses
                    );
                    terms[place].Total = ConditionalEntropy.Of(columns, predictors, population);
                    terms[place].Gain = place == 0 ? 0 : regression.Gain(predictors, population);
                }
            }
        });
        return (terms.Sum(term => term.Total), terms.Sum(term => term.Gain));
    }
}
