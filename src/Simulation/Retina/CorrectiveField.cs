using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Simulation.Retina;

/// <summary>
/// h^corr: cancels what coupling does to the firing rates, so that it changes noise correlations only.
/// </summary>
internal static class CorrectiveField
{
    private const int Steps = 8;

    /// <summary>Takes exp(h^bias + h^stim) as [cell][millisecond], and returns it times exp(h^corr).</summary>
    public static float[][] Apply(
        float[][] uncoupled,
        Lattice lattice,
        RetinaSettings settings,
        CancellationToken cancellation
    )
    {
        var repeats = settings.FittingRepeats
            ?? (int)Math.Clamp(2e7 / settings.Cells / settings.Milliseconds, 32, 2500);
        var factors = new float[(repeats + RepeatBlock.Multiple - 1) / RepeatBlock.Multiple * RepeatBlock.Multiple];
        float[][] odds = [.. uncoupled.Select(cell => cell.ToArray())],
            targets = [.. uncoupled.Select(cell => new float[cell.Length])];

        // The first step simulates uncoupled cells, whose rates are the target. Each step fits the field to the
        // interactions in its own responses, and the next one simulates with that field.
        for (var step = 0; step <= Steps && settings.Coupling != 0; step++)
        {
            var block = new RepeatBlock(lattice, factors.Length, new(settings.Seed, -1 - step));
            for (var t = 0; t < settings.Milliseconds; t++, block.Advance())
            {
                cancellation.ThrowIfCancellationRequested();
                for (var cell = 0; cell < settings.Cells; cell++)
                {
                    block.Interaction(cell, step == 0 ? 0 : (float)settings.Coupling, factors);
                    var rate = block.Fire(cell, odds[cell][t], factors);
                    if (step == 0)
                    {
                        targets[cell][t] = rate;
                        block.Interaction(cell, (float)settings.Coupling, factors);
                    }

                    odds[cell][t] = Math.Clamp(
                        MostLikelyOdds(odds[cell][t], factors, targets[cell][t]),
                        uncoupled[cell][t] / 50,
                        uncoupled[cell][t] * 50
                    );
                }
            }
        }

        return odds;
    }

    // The likelihood peaks where the mean probability equals the target rate. Expected rates stand in for the paper's
    // spike counts, which are often zero in a millisecond and would send the field to minus infinity.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float MostLikelyOdds(float odds, float[] factors, float target)
    {
        for (var iteration = 0; iteration < 3; iteration++)
        {
            Vector<float> mean = default,
                slope = default;
            for (var r = 0; r < factors.Length; r += Vector<float>.Count)
            {
                var factor = new Vector<float>(factors, r);
                var silent = Vector<float>.One / (Vector<float>.One + factor * odds);
                mean += factor * odds * silent;
                slope += factor * silent * silent;
            }

            var step = (target * factors.Length - Vector.Sum(mean)) / (Vector.Sum(slope) + 1e-20f);
            odds = Math.Clamp(odds + step, odds / 8, odds * 8);
        }

        return odds;
    }
}
