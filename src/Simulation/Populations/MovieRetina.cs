using MathNet.Numerics.Distributions;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Ganglion cells under a natural movie, in 20 ms bins. They are nearly silent but for brief events, when an edge
/// crosses their patch of retina. Rates and event sizes are log-normal. The cells of a patch share their input, which
/// comes early or late and weak or strong, so noise correlations are local and change sign in the course of an event.
/// </summary>
internal static class MovieRetina
{
    private const int Bins = 950;
    private const int Patches = 16;
    private const int CellsPerPatch = 10;

    // Moments of motion in the whole scene, and the share of them that reach a patch.
    private const int Movements = 85;
    private const double Reach = 0.6;

    // Edges that cross one patch only.
    private const int LocalEdges = 8;

    // A state is a delay, in bins, and a strength.
    private static readonly (double Delay, double Strength, double Weight)[] Inputs =
    [
        (-0.4, 0.55, 0.125),
        (0, 0.55, 0.25),
        (0.4, 0.55, 0.125),
        (-0.4, 1.45, 0.125),
        (0, 1.45, 0.25),
        (0.4, 1.45, 0.125),
    ];

    public static ResponseModel Draw(Random random)
    {
        double[] Times(int count) => [.. ContinuousUniform.Samples(random, 0, Bins).Take(count)];
        var movements = Times(Movements);
        Circuit Patch(int _)
        {
            double[] edges = [.. movements.Where(_ => random.NextDouble() < Reach), .. Times(LocalEdges)];
            Block[] cells = [.. Enumerable.Range(0, CellsPerPatch).Select(_ => Cell(random, edges))];
            return new([.. Inputs.Select(input => input.Weight)], cells);
        }

        return new(Bins, [.. Enumerable.Range(0, Patches).Select(Patch)]);
    }

    private static Block Cell(Random random, double[] edges)
    {
        var share = LogNormal.Sample(random, Math.Log(0.25), 0.8);
        var spontaneous = LogNormal.Sample(random, Math.Log(0.002), 1);
        var latency = Normal.Sample(random, 0, 1);
        var width = ContinuousUniform.Sample(random, 0.6, 1.4);
        (double Time, double Peak)[] events =
        [
            .. edges
                .Where(_ => random.NextDouble() < share)
                .Select(time => (time + latency, LogNormal.Sample(random, Math.Log(0.45), 1))),
        ];
        return Block.Single(Inputs.Length, Bins, (state, bin) =>
        {
            var evoked = 0.0;
            foreach (var (time, peak) in events)
            {
                var lag = (bin - time - Inputs[state].Delay) / width;
                evoked += Math.Abs(lag) < 5 ? peak * Math.Exp(-lag * lag / 2) : 0;
            }

            // Even the strongest event sometimes fails.
            return 0.98 * (1 - Math.Exp(-Inputs[state].Strength * (spontaneous + evoked)));
        });
    }
}
