using NoiseSynergy.Simulation.Exact;

namespace NoiseSynergy.Simulation.Populations;

/// <summary>Mechanisms that were written once the estimator's form was settled.</summary>
internal static class Untried
{
    /// <summary>
    /// Every neuron's spike weakly inhibits all that come after it, as through a pool of interneurons.
    /// </summary>
    public static ResponseModel Inhibition(Random random)
    {
        const int Bins = 300,
            Units = 50;

        var drive = Networks.Tuned(random, Bins, Units, features: 8);
        return Networks.Model(Bins, Units, [1], (_, bin, unit) => 1.1 * drive[bin][unit] - 1.2, (_, _) => -0.25);
    }

    /// <summary>
    /// Three layers of 30. The stimulus drives the first most, and a later neuron has about ten weak inputs from the
    /// layer before its own.
    /// </summary>
    public static ResponseModel Layers(Random random)
    {
        const int Bins = 400,
            Width = 30;

        var drive = Networks.Tuned(random, Bins, 3 * Width, features: 4);
        return Networks.Model(
            Bins,
            3 * Width,
            [1],
            (_, bin, unit) => unit < Width ? 1.3 * drive[bin][unit] - 2.7 : 0.6 * drive[bin][unit] - 3.6,
            (to, from) => to / Width == from / Width + 1 && random.Next(3) == 0 ? 0.8 : 0
        );
    }

    /// <summary>
    /// Counts under 16 stimuli, from columns of three like neurons. Each column has a gain of its own.
    /// </summary>
    public static ResponseModel Columns(Random random)
    {
        const int Stimuli = 16,
            Count = 12,
            Digits = 5;

        var drive = Networks.Tuned(random, Stimuli, Count, features: 3);
        var (gains, weights) = Gaussian.States(5, 0.35);
        Block Neuron(int column, double level) =>
            new(Digits, weights.Length, Stimuli, (state, shown) =>
                Gratings.Counts(Math.Exp(level + 0.3 * drive[shown][column] + gains[state]), Digits)
            );
        Circuit Column(int column) =>
            new(weights, [.. Gaussian.Draw(random, 3, 0.8, 0.4).Select(level => Neuron(column, level))]);
        return new(Stimuli, [.. Enumerable.Range(0, Count).Select(Column)]) { HasCounts = true };
    }
}
