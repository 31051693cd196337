using MathNet.Numerics.Distributions;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Place cells on a linear track, which flicker together between three unrelated maps of it. The hidden state changes
/// what each cell is tuned to, so a spike means little until the other cells tell which map is in use.
/// </summary>
internal static class Remapping
{
    private const int Positions = 250;
    private const int Cells = 80;
    private const double ShareWithField = 0.7;
    private const double Background = 0.005;

    public static ResponseModel Draw(Random random)
    {
        double[] maps = [0.6, 0.25, 0.15];
        Func<int, double> Field(int _)
        {
            var peak = random.NextDouble() < ShareWithField ? ContinuousUniform.Sample(random, 0.15, 0.6) : 0;
            var centre = Positions * random.NextDouble();
            var width = Positions * LogNormal.Sample(random, Math.Log(0.05), 0.4);
            return position => Background + peak * Math.Exp(-Math.Pow((position - centre) / width, 2) / 2);
        }

        Func<int, double>[] fields = [.. Enumerable.Range(0, maps.Length * Cells).Select(Field)];
        return new(
            Positions,
            Circuit.OfUnits(maps, Positions, Cells, (map, position, cell) => fields[map * Cells + cell](position))
        );
    }
}
