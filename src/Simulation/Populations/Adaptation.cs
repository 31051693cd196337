using MathNet.Numerics.Distributions;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Auditory neurons under tones of random pitch and loudness. The whole population's threshold wanders, as with
/// adaptation, so the noise mimics a change of loudness and leaves pitch alone.
/// </summary>
internal static class Adaptation
{
    private const int Tones = 300;
    private const int Cells = 90;

    public static ResponseModel Draw(Random random)
    {
        double[] thresholds = [-1, -0.5, 0, 0.5, 1];
        (double Pitch, double Loudness)[] tones =
        [
            .. Enumerable.Range(0, Tones).Select(_ => (random.NextDouble(), Normal.Sample(random, 0, 1))),
        ];
        (double Pitch, double Width, double Threshold)[] cells =
        [
            .. Enumerable
                .Range(0, Cells)
                .Select(_ =>
                    (
                        random.NextDouble(),
                        LogNormal.Sample(random, Math.Log(0.15), 0.4),
                        Normal.Sample(random, 0.3, 0.7)
                    )
                ),
        ];
        double Firing(int state, int tone, int cell)
        {
            var mistuning = Math.Abs(tones[tone].Pitch - cells[cell].Pitch) / cells[cell].Width;
            var drive = tones[tone].Loudness - mistuning - cells[cell].Threshold - thresholds[state];
            return 0.01 + 0.6 * Math.Tanh(Math.Max(0, drive));
        }

        return new(Tones, Circuit.OfUnits([0.1, 0.25, 0.3, 0.25, 0.1], Tones, Cells, Firing));
    }
}
