using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Two areas, each of which attends to one of three directions by itself. Attention raises the gain of neurons that
/// prefer that direction and lowers the others', so it drags what the area reports towards it.
/// </summary>
internal static class Attention
{
    private const int Directions = 48;
    private const int CellsPerArea = 48;

    public static ResponseModel Draw(Random random) => new(Directions, Area(random), Area(random));

    private static Circuit Area(Random random)
    {
        double[] preferred = [.. Enumerable.Range(0, CellsPerArea).Select(_ => Math.Tau * random.NextDouble())];
        var peaks = Gaussian.Draw(random, CellsPerArea, Math.Log(0.4), 0.5);
        double Firing(int attended, int direction, int cell)
        {
            var tuning = 2 * (Math.Cos(Math.Tau * direction / Directions - preferred[cell]) - 1);
            var gain = 0.7 * Math.Cos(Math.Tau * attended / 3 - preferred[cell]);
            return 1 - Math.Exp(-Math.Exp(gain) * (0.03 + Math.Exp(peaks[cell] + tuning)));
        }

        return Circuit.OfUnits([0.5, 0.3, 0.2], Directions, CellsPerArea, Firing);
    }
}
