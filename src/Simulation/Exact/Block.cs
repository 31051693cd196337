namespace NoiseSynergy.Simulation.Exact;

/// <summary>
/// A few units, with the probability of each word they can fire in each hidden state and bin. Bit i of a word is unit
/// i. Likelihoods treat a word as a mere label, so it could as well stand for a spike count.
/// </summary>
internal sealed class Block
{
    private readonly int bins;

    // A binary tree for each state and bin: node k is the sum of nodes 2k and 2k + 1, and the leaves are the words.
    private readonly double[] trees;

    /// <summary><paramref name="words"/>(state, bin) gives the probabilities of all words.</summary>
    public Block(int units, int states, int bins, Func<int, int, double[]> words)
    {
        (Units, this.bins) = (units, bins);
        trees = new double[states * bins * 2 * Words];
        for (var i = 0; i < states * bins; i++)
        {
            var (state, bin) = Math.DivRem(i, bins);
            var tree = Tree(state, bin);
            words(state, bin).CopyTo(tree[Words..]);
            for (var node = Words - 1; node > 0; node--)
            {
                tree[node] = tree[2 * node] + tree[2 * node + 1];
            }
        }
    }

    public int Units { get; }

    public int Words => 1 << Units;

    /// <summary>One unit, which fires with probability <paramref name="firing"/>(state, bin).</summary>
    public static Block Single(int states, int bins, Func<int, int, double> firing) =>
        new(1, states, bins, (state, bin) =>
        {
            var p = firing(state, bin);
            return [1 - p, p];
        });

    public double Probability(int state, int bin, int word) => Tree(state, bin)[Words + word];

    /// <summary>The probability that one unit fires, whatever the others do.</summary>
    public double Firing(int state, int bin, int unit)
    {
        var level = Tree(state, bin)[(Words >> unit)..(2 * Words >> unit)];
        var sum = 0.0;
        for (var node = 1; node < level.Length; node += 2)
        {
            sum += level[node];
        }

        return sum;
    }

    /// <summary>
    /// Each unit has a uniform number of its own, so that similar models turn the same numbers into similar words.
    /// </summary>
    public int Draw(int state, int bin, ReadOnlySpan<double> uniforms)
    {
        var tree = Tree(state, bin);
        var node = 1;
        for (var unit = Units - 1; unit >= 0; unit--)
        {
            node = 2 * node + (uniforms[unit] * tree[node] < tree[2 * node + 1] ? 1 : 0);
        }

        return node - Words;
    }

    private Span<double> Tree(int state, int bin) => trees.AsSpan((state * bins + bin) * 2 * Words, 2 * Words);
}
