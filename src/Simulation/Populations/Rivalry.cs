using MathNet.Numerics;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Each stimulus shows two directions at once, and in each presentation the whole population follows one of them. How
/// far the noise moves the response therefore depends on the stimulus.
/// </summary>
internal static class Rivalry
{
    private const int Stimuli = 250;
    private const int Cells = 80;

    public static ResponseModel Draw(Random random)
    {
        double[] Angles(int count) => [.. Enumerable.Range(0, count).Select(_ => Math.Tau * random.NextDouble())];
        double[][] shown = [Angles(Stimuli), Angles(Stimuli)];
        var preferred = Angles(Cells);
        double Firing(int followed, int stimulus, int cell) =>
            SpecialFunctions.Logistic(1.7 * Math.Cos(shown[followed][stimulus] - preferred[cell]) - 2.6);
        return new(Stimuli, Circuit.OfUnits([0.65, 0.35], Stimuli, Cells, Firing));
    }
}
