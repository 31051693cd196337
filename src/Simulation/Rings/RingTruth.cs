using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Simulation.Rings;

/// <summary>
/// A ring population's information and noise synergy from its exact likelihoods, with no expansion or chain.
/// </summary>
internal static class RingTruth
{
    /// <summary>
    /// The mean of ln P(n|s) / P(n) over a large ensemble of stimulus values, in nats. It cannot exceed ln(stimuli).
    /// </summary>
    public static PointEstimate Of(RingPopulation population, int stimuli, int rounds, Workers workers, int seed = 0)
    {
        var random = new Random(seed);
        double[][][][] coupled = [.. Enumerable.Range(0, stimuli).Select(_ => population.DrawStimulus(random))];
        var information = Information(coupled, rounds, workers);
        var independent = Information([.. coupled.Select(WithoutNoiseCorrelations)], rounds, workers);
        return new(information, information - independent);
    }

    private static double[][][] WithoutNoiseCorrelations(double[][][] stimulus) =>
        [
            [.. Enumerable.Range(0, stimulus[0].Length).Select(ring => IndependentWords(stimulus, ring))],
        ];

    /// <summary>The probability of each of a ring's words if its units fired independently at the same rates.</summary>
    private static double[] IndependentWords(double[][][] stimulus, int ring)
    {
        var words = new double[RingPopulation.Words];
        words[0] = 1;
        for (var unit = 0; unit < RingPopulation.RingSize; unit++)
        {
            var mean = stimulus.Average(gain => gain[ring].Where((_, word) => (word >> unit & 1) != 0).Sum());
            for (var rest = 0; rest < 1 << unit; rest++)
            {
                (words[rest | 1 << unit], words[rest]) = (words[rest] * mean, words[rest] * (1 - mean));
            }
        }

        return words;
    }

    private static double Information(double[][][][] stimuli, int rounds, Workers workers)
    {
        // [ring][word][stimulus and gain], so that one response's likelihoods are a product of whole rows.
        double[] Row(int ring, int word) => [.. stimuli.SelectMany(gains => gains.Select(gain => gain[ring][word]))];
        double[][] Rows(int ring) => [.. Enumerable.Range(0, RingPopulation.Words).Select(word => Row(ring, word))];
        double[][][] rows = [.. Enumerable.Range(0, stimuli[0][0].Length).Select(Rows)];
        return workers.Map(rounds, round => MeanLogRatio(stimuli, rows, new Random(round + 1))).Average();
    }

    /// <summary>The mean of ln P(n|s) / P(n) over one response to each stimulus value.</summary>
    private static double MeanLogRatio(double[][][][] stimuli, double[][][] rows, Random random)
    {
        var gains = stimuli[0].Length;
        var likelihoods = new double[stimuli.Length * gains];
        double LogRatio(int shown)
        {
            Array.Fill(likelihoods, 1);
            foreach (var (ring, word) in RingPopulation.DrawResponse(stimuli[shown], random).Index())
            {
                var row = rows[ring][word];
                for (var i = 0; i < likelihoods.Length; i++)
                {
                    likelihoods[i] *= row[i];
                }
            }

            return Math.Log(likelihoods[(shown * gains)..((shown + 1) * gains)].Average() / likelihoods.Average());
        }

        return Enumerable.Range(0, stimuli.Length).Average(LogRatio);
    }
}
