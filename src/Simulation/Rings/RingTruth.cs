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
        return new(
            information,
            information - Information([.. coupled.Select(WithoutNoiseCorrelations)], rounds, workers)
        );
    }

    private static double[][][] WithoutNoiseCorrelations(double[][][] stimulus) =>
        [
            [
                .. Enumerable
                    .Range(0, stimulus[0].Length)
                    .Select(ring =>
                    {
                        var words = new double[RingPopulation.Words];
                        words[0] = 1;
                        for (var unit = 0; unit < RingPopulation.RingSize; unit++)
                        {
                            var mean = stimulus.Average(gain =>
                                gain[ring].Where((_, word) => (word >> unit & 1) != 0).Sum()
                            );
                            for (var rest = 0; rest < 1 << unit; rest++)
                            {
                                (words[rest | 1 << unit], words[rest]) = (words[rest] * mean, words[rest] * (1 - mean));
                            }
                        }

                        return words;
                    }),
            ],
        ];

    private static double Information(double[][][][] stimuli, int rounds, Workers workers)
    {
        // [ring][word][stimulus and gain], so that one response's likelihoods are a product of whole rows.
        var gains = stimuli[0].Length;
        double[][][] rows =
        [
            .. Enumerable
                .Range(0, stimuli[0][0].Length)
                .Select(ring =>
                    Enumerable
                        .Range(0, RingPopulation.Words)
                        .Select(word =>
                            stimuli.SelectMany(stimulus => stimulus.Select(gain => gain[ring][word])).ToArray()
                        )
                        .ToArray()
                ),
        ];
        return workers
            .Map(rounds, round =>
            {
                var random = new Random(round + 1);
                var likelihoods = new double[stimuli.Length * gains];
                return Enumerable
                    .Range(0, stimuli.Length)
                    .Average(shown =>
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

                        return Math.Log(
                            likelihoods[(shown * gains)..((shown + 1) * gains)].Average() / likelihoods.Average()
                        );
                    });
            })
            .Average();
    }
}
