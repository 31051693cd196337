using MathNet.Numerics.Distributions;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>
/// Cells under a slow stimulus, each of which a spike sorter has found twice. Either copy misses some spikes and adds a
/// few of its own, so pairs are very strongly correlated and nothing else is.
/// </summary>
internal static class SplitUnits
{
    private const int Bins = 500;
    private const int Cells = 20;
    private const int Waves = 6;
    private const double Found = 0.7,
        Stray = 0.01;

    public static ResponseModel Draw(Random random) =>
        new(Bins, new Circuit([1], [.. Enumerable.Range(0, Cells).Select(_ => Copies(random))]));

    private static Block Copies(Random random)
    {
        (double Period, double Phase)[] waves =
        [
            .. Enumerable
                .Range(0, Waves)
                .Select(_ => (ContinuousUniform.Sample(random, 15, 120), Math.Tau * random.NextDouble())),
        ];
        static double Both(int word, double each) => ((word & 1) == 0 ? 1 - each : each) * (word < 2 ? 1 - each : each);
        return new(2, 1, Bins, (_, bin) =>
        {
            var drive = waves.Sum(wave => Math.Sin(Math.Tau * bin / wave.Period + wave.Phase));
            var fires = 1 / (1 + Math.Exp(3 - 0.8 * drive));
            return
            [
                .. Enumerable.Range(0, 4).Select(word => fires * Both(word, Found) + (1 - fires) * Both(word, Stray)),
            ];
        });
    }
}
