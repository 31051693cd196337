namespace NoiseSynergy.Simulation.Exact;

/// <summary>
/// Blocks that are independent given the bin and one hidden state, which every presentation of a bin draws anew.
/// </summary>
/// <param name="Weights">The probability of each state.</param>
/// <param name="Blocks">In the order of their units.</param>
internal sealed record Circuit(double[] Weights, Block[] Blocks)
{
    /// <summary>Single units, which fire with probability <paramref name="firing"/>(state, bin, unit).</summary>
    public static Circuit OfUnits(double[] weights, int bins, int units, Func<int, int, int, double> firing)
    {
        Block Unit(int unit) => Block.Single(weights.Length, bins, (state, bin) => firing(state, bin, unit));
        return new(weights, [.. Enumerable.Range(0, units).Select(Unit)]);
    }

    public int DrawState(double uniform)
    {
        var state = 0;
        while (state < Weights.Length - 1 && (uniform -= Weights[state]) >= 0)
        {
            state++;
        }

        return state;
    }

    /// <summary>Each block on its own, with the probabilities of its words averaged over the states.</summary>
    public IEnumerable<Block> AveragedBlocks(int bins) =>
        Blocks.Select(block => new Block(block.Units, 1, bins, (_, bin) =>
            [
                .. Enumerable
                    .Range(0, block.Words)
                    .Select(word =>
                        Weights.Select((weight, state) => weight * block.Probability(state, bin, word)).Sum()
                    ),
            ]
        ));

    /// <summary>Each unit on its own, with its firing probability averaged over the states.</summary>
    public IEnumerable<Block> Marginals(int bins) =>
        from block in Blocks
        from unit in Enumerable.Range(0, block.Units)
        select Block.Single(1, bins, (_, bin) =>
            Math.Min(1, Weights.Select((weight, state) => weight * block.Firing(state, bin, unit)).Sum())
        );
}
