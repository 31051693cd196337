using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Simulation.Exact;

/// <summary>
/// Blocks that are independent given the bin and one hidden state, which every presentation of a bin draws anew.
/// </summary>
/// <param name="Weights">The probability of each state.</param>
/// <param name="Blocks">In the order of their units.</param>
internal sealed record Circuit(double[] Weights, Block[] Blocks)
{
    // For each bin of a coupled circuit. Their noise adds about 0.001 bit to the information without correlations.
    private const int DrawsForMarginals = 4000;

    /// <summary>If there are any, every block is one unit, and has the probabilities for when no other fires.</summary>
    public Synapses? Synapses { get; init; }

    /// <summary>Single units, which fire with probability <paramref name="firing"/>(state, bin, unit).</summary>
    public static Circuit OfUnits(double[] weights, int bins, int units, Func<int, int, int, double> firing)
    {
        Block Unit(int unit) => Block.Single(weights.Length, bins, (state, bin) => firing(state, bin, unit));
        return new(weights, [.. Enumerable.Range(0, units).Select(Unit)]);
    }

    /// <summary>Turns a uniform number for the state, and one for each unit, into a word for each block.</summary>
    public void Draw(int bin, double ofState, ReadOnlySpan<double> uniforms, Span<int> words)
    {
        var state = 0;
        while (state < Weights.Length - 1 && (ofState -= Weights[state]) >= 0)
        {
            state++;
        }

        Synapses?.Draw(Blocks, (state, bin), uniforms, words, stackalloc double[Blocks.Length]);
        for (var (i, unit) = (0, 0); Synapses is null && i < Blocks.Length; unit += Blocks[i++].Units)
        {
            words[i] = Blocks[i].Draw(state, bin, uniforms[unit..]);
        }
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
    public IEnumerable<Block> Marginals(int bins)
    {
        if (Synapses is not null)
        {
            var rates = Workers.Default.Map(bins, CoupledRates);
            return Blocks.Select((_, unit) => Block.Single(1, bins, (_, bin) => Math.Min(1, rates[bin][unit])));
        }

        Block Alone(Block block, int unit) =>
            Block.Single(1, bins, (_, bin) =>
                Math.Min(1, Weights.Select((weight, state) => weight * block.Firing(state, bin, unit)).Sum())
            );
        return Blocks.SelectMany(block => Enumerable.Range(0, block.Units), Alone);
    }

    // The mean of probabilities has far less noise than that of spikes.
    private double[] CoupledRates(int bin)
    {
        var (random, words) = (new SplitMix(bin), new int[Blocks.Length]);
        var (rates, uniforms, firing) = (new double[words.Length], new double[words.Length], new double[words.Length]);
        var each = DrawsForMarginals / Weights.Length;
        for (var draw = 0; draw < each * Weights.Length; draw++)
        {
            for (var unit = 0; unit < words.Length; unit++)
            {
                uniforms[unit] = random.NextDouble();
            }

            Synapses!.Draw(Blocks, (draw / each, bin), uniforms, words, firing);
            for (var (unit, weight) = (0, Weights[draw / each] / each); unit < words.Length; unit++)
            {
                rates[unit] += weight * firing[unit];
            }
        }

        return rates;
    }
}
