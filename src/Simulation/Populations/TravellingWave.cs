using MathNet.Numerics;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Neurons along a strip of cortex, each with a receptive field for one place. A spontaneous wave runs along the strip,
/// and each presentation meets it at another phase, so near neurons rise together and far ones oppose each other.
/// </summary>
internal static class TravellingWave
{
    private const int Places = 300;
    private const int Cells = 72;
    private const int Phases = 8;
    private const double Waves = 1.5;

    public static ResponseModel Draw(Random random)
    {
        var scatter = Gaussian.Draw(random, Cells, 0, 0.08);
        var contrasts = Gaussian.Draw(random, Places, 3, 0.7);
        double Firing(int phase, int place, int cell)
        {
            var position = (double)cell / Cells;
            var distance = ((double)place / Places - position - scatter[cell]) / 0.12;
            var wave = 0.9 * Math.Sin(Math.Tau * (Waves * position + (double)phase / Phases));
            return SpecialFunctions.Logistic(contrasts[place] * Math.Exp(-distance * distance / 2) + wave - 3.5);
        }

        return new(Places, Circuit.OfUnits([.. Enumerable.Repeat(1.0 / Phases, Phases)], Places, Cells, Firing));
    }
}
