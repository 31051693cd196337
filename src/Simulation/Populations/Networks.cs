using MathNet.Numerics;
using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>Units that drive each other directly, so that their noise has as many dimensions as they are.</summary>
internal static class Networks
{
    /// <summary>
    /// A row of cells under a random pattern that is smooth over some of them. Each is coupled to those within reach,
    /// by the coupling over their distance.
    /// </summary>
    public static ResponseModel Chain(Random random, int units, double coupling, double smooth, int reach = 1)
    {
        const int Bins = 800;

        double Apart(int a, int b) => Math.Min(Math.Abs(a - b), units - Math.Abs(a - b));
        var drive = Drive(random, Bins, units, units, (unit, pixel) => Bell(Apart(unit, pixel) / smooth));
        return Model(
            Bins,
            units,
            [1],
            (_, bin, unit) => 0.9 * drive[bin][unit] - 2.6 - 0.25 * coupling,
            (to, from) => to - from <= reach ? coupling / (to - from) : 0
        );
    }

    /// <summary>
    /// Each neuron is tuned to a few features, and has about two strong synapses from anywhere. One in four inhibits.
    /// </summary>
    public static ResponseModel SparseCircuit(Random random)
    {
        const int Bins = 400,
            Units = 80,
            Features = 6;

        var filters = Gaussian.Draw(random, Units * Features);
        var drive = Drive(random, Bins, Units, Features, (unit, feature) => filters[unit * Features + feature]);
        double Synapse(int to, int from) =>
            random.NextDouble() > 4.0 / Units ? 0 : (from % 4 == 0 ? -1 : 1) * (2 + 2 * random.NextDouble());
        return Model(Bins, Units, [1], (_, bin, unit) => drive[bin][unit] - 3.4, Synapse);
    }

    /// <summary>
    /// A square of cells with gap junctions to their four neighbours, whose excitability also rises and falls together.
    /// </summary>
    public static ResponseModel Mosaic(Random random)
    {
        const int Bins = 500,
            Side = 8;

        double Apart(int a, int b) => double.Hypot(a / Side - b / Side, a % Side - b % Side);
        var drive = Drive(random, Bins, Side * Side, Side * Side, (unit, pixel) => Bell(Apart(unit, pixel) / 1.2));
        var (gains, weights) = Gaussian.States(3, 0.6);
        return Model(
            Bins,
            Side * Side,
            weights,
            (state, bin, unit) => 1.2 * drive[bin][unit] - 3.9 + gains[state],
            (to, from) => Apart(to, from) == 1 ? 2 : 0
        );
    }

    /// <param name="bins">How many there are.</param>
    /// <param name="units">How many there are.</param>
    /// <param name="weights">The probability of each hidden state.</param>
    /// <param name="logOdds">Of (state, bin, unit), when no other unit fires.</param>
    /// <param name="coupling">What the spike of an earlier unit adds to them, of (unit, earlier unit).</param>
    public static ResponseModel Model(
        int bins,
        int units,
        double[] weights,
        Func<int, int, int, double> logOdds,
        Func<int, int, double> coupling
    )
    {
        var circuit = Circuit.OfUnits(weights, bins, units, (state, bin, unit) =>
            SpecialFunctions.Logistic(logOdds(state, bin, unit))
        );
        return new(bins, circuit with { Synapses = new(units, coupling) });
    }

    /// <summary>[bin][unit]: each unit's own mix of a few features of the stimulus, with a variance of one.</summary>
    public static double[][] Tuned(Random random, int bins, int units, int features) =>
        Drive(random, bins, units, features, (_, _) => Gaussian.Draw(random, 1)[0]);

    private static double Bell(double distance) => Math.Exp(-distance * distance / 2);

    /// <summary>[bin][unit]: white noise through each unit's filter, with a variance of one.</summary>
    public static double[][] Drive(Random random, int bins, int units, int pixels, Func<int, int, double> filter)
    {
        var filters = MathNet.Numerics.LinearAlgebra.CreateMatrix.Dense(units, pixels, filter).NormalizeRows(2);
        return
        [
            .. Enumerable
                .Range(0, bins)
                .Select(_ =>
                    (
                        filters * MathNet.Numerics.LinearAlgebra.CreateVector.Dense(Gaussian.Draw(random, pixels))
                    ).ToArray()
                ),
        ];
    }
}
