using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Simulation.Retina;

/// <summary>
/// h^corr: cancels what coupling does to the firing rates, so that it changes noise correlations only.
/// </summary>
internal static class CorrectiveField
{
    private const int Steps = 8;

    /// <summary>Cells times milliseconds times repeats in one step: what takes a second or two in all.</summary>
    private const double WorkPerStep = 2e7;
    private const int FewestRepeats = 32;
    private const int MostRepeats = 2500;

    /// <summary>A factor on the odds. It keeps the field finite where no field can give the target rate.</summary>
    private const float LargestCorrection = 50;

    /// <summary>Each fit starts from the last one's odds, so a few of Newton's steps are enough.</summary>
    private const int NewtonSteps = 3;

    /// <summary>A factor on the odds. It keeps a step from overshooting below zero.</summary>
    private const float LargestNewtonStep = 8;

    /// <summary>Takes exp(h^bias + h^stim) as [cell][millisecond], and returns it times exp(h^corr).</summary>
    public static float[][] Apply(
        float[][] uncoupled,
        Lattice lattice,
        RetinaSettings settings,
        CancellationToken cancellation
    )
    {
        var repeats = settings.FittingRepeats
            ?? (int)Math.Clamp(WorkPerStep / settings.Cells / settings.Milliseconds, FewestRepeats, MostRepeats);
        var blocks = (repeats + ParallelRepeats.Multiple - 1) / ParallelRepeats.Multiple;
        var factors = new float[blocks * ParallelRepeats.Multiple];
        float[][] odds = [.. uncoupled.Select(cell => cell.ToArray())],
            targets = [.. uncoupled.Select(cell => new float[cell.Length])];

        // The first step simulates uncoupled cells, whose rates are the target. Each step fits the field to the
        // interactions in its own responses, and the next one simulates with that field.
        for (var step = 0; step <= Steps && settings.Coupling != 0; step++)
        {
            var block = new ParallelRepeats(lattice, factors.Length, new(settings.Seed, -1 - step));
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

                    var fitted = MostLikelyOdds(odds[cell][t], factors, targets[cell][t]);
                    var plain = uncoupled[cell][t];
                    odds[cell][t] = Math.Clamp(fitted, plain / LargestCorrection, plain * LargestCorrection);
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
        for (var iteration = 0; iteration < NewtonSteps; iteration++)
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
            odds = Math.Clamp(odds + step, odds / LargestNewtonStep, odds * LargestNewtonStep);
        }

        return odds;
    }
}
