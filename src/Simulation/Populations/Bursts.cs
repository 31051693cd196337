using MathNet.Numerics;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Patches of seven cells that burst together in one bin of 16, whatever the stimulus. Each cell joins a burst with
/// its own probability.
/// </summary>
internal static class Bursts
{
    public static ResponseModel Draw(Random random)
    {
        const int Bins = 300,
            Patches = 10,
            Cells = 7;

        var drive = Networks.Tuned(random, Bins, Patches * Cells, features: 5);
        Circuit Patch(int patch)
        {
            double[] joins = [.. Enumerable.Range(0, Cells).Select(_ => 0.3 + 0.6 * random.NextDouble())];
            return Circuit.OfUnits([15 / 16.0, 1 / 16.0], Bins, Cells, (burst, bin, cell) =>
                1 - (1 - burst * joins[cell]) * SpecialFunctions.Logistic(3 - 1.2 * drive[bin][patch * Cells + cell])
            );
        }

        return new(Bins, [.. Enumerable.Range(0, Patches).Select(Patch)]);
    }
}
