using MathNet.Numerics.Distributions;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Sparse counts under sounds of twelve places and three loudnesses. An anaesthetised cortex swings between silence and
/// bursts, which each unit follows to its own degree, and which is far larger than anything the sounds do.
/// </summary>
internal static class AuditoryCortex
{
    private const int Places = 12,
        Loudnesses = 3;
    private const int Units = 110;

    // Counts go up to 15.
    private const int Digits = 4;

    public static ResponseModel Draw(Random random)
    {
        var (swings, weights) = Gaussian.States(7, 0.8);
        Block Unit(int _)
        {
            var (level, coupling) = (Normal.Sample(random, -1.9, 0.9), Normal.Sample(random, 1, 0.35));
            var (side, loud, centre) = (
                Normal.Sample(random, 0.1, 0.35),
                Normal.Sample(random, 0.15, 0.3),
                Normal.Sample(random, 0, 0.2)
            );
            return new(Digits, weights.Length, Places * Loudnesses, (state, sound) =>
            {
                var (place, loudness) = (2.0 * (sound % Places) / (Places - 1) - 1, sound / Places - 1);
                var mean = Math.Exp(
                    level + coupling * swings[state] + side * place + loud * loudness + centre * place * place
                );
                return Gratings.Counts(mean, Digits);
            });
        }

        return new(Places * Loudnesses, new Circuit(weights, [.. Enumerable.Range(0, Units).Select(Unit)]))
        {
            HasCounts = true,
        };
    }
}
