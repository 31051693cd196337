using MathNet.Numerics.Distributions;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Neurons that each prefer a few unrelated images. In some presentations the animal does not look, and they fire at
/// rest. In a few a burst sweeps through all of them, whatever the image.
/// </summary>
internal static class Blinks
{
    private const int Images = 200;
    private const int Cells = 64;
    private const double SharePreferred = 0.12;
    private const double InBurst = 0.35;

    public static ResponseModel Draw(Random random)
    {
        double[] rest = [.. LogNormal.Samples(random, Math.Log(0.02), 0.6).Take(Cells)];
        double Evoked(int _) => random.NextDouble() < SharePreferred ? Exponential.Sample(random, 2) : 0;
        double[] evoked = [.. Enumerable.Range(0, Images * Cells).Select(Evoked)];
        double Firing(int state, int image, int cell)
        {
            ReadOnlySpan<double> added = [evoked[image * Cells + cell], 0, InBurst];
            return 1 - Math.Exp(-rest[cell] - added[state]);
        }

        return new(Images, Circuit.OfUnits([0.8, 0.15, 0.05], Images, Cells, Firing));
    }
}
