using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Simulation.Exact;

/// <summary>
/// The probability of every response to each bin of one stimulus. Circuits are independent given the bin.
/// </summary>
internal sealed class ResponseModel(int bins, params Circuit[] circuits)
{
    public int Bins => bins;

    /// <summary>Each block is one neuron, and its word is that neuron's spike count.</summary>
    public bool HasCounts { get; init; }

    public IReadOnlyList<Circuit> Circuits => circuits;

    public IReadOnlyList<Block> Blocks { get; } = [.. circuits.SelectMany(circuit => circuit.Blocks)];

    public int Units { get; } = circuits.Sum(circuit => circuit.Blocks.Sum(block => block.Units));

    /// <summary>How many uniform numbers a response takes: one for each unit, then one for each circuit.</summary>
    public int Uniforms => Units + circuits.Length;

    public bool HasIndependentUnits =>
        (HasCounts || Blocks.Count == Units)
        && circuits.All(circuit => circuit is { Weights.Length: 1, Synapses: null });

    /// <summary>It is worked out once.</summary>
    public Truth Truth => field ??= Truth.Of(this);

    /// <summary>Every unit keeps its own responses, and loses its noise correlations.</summary>
    public ResponseModel WithIndependentUnits() =>
        new(
            bins,
            new Circuit(
                [1],
                [.. circuits.SelectMany(circuit => HasCounts ? circuit.AveragedBlocks(bins) : circuit.Marginals(bins))]
            )
        )
        {
            HasCounts = HasCounts,
        };

    /// <summary>Turns uniform numbers into one response: a word for each block.</summary>
    public void Draw(int bin, ReadOnlySpan<double> uniforms, Span<int> words)
    {
        var (unit, word) = (0, 0);
        for (var i = 0; i < circuits.Length; i++)
        {
            circuits[i].Draw(bin, uniforms[Units + i], uniforms[unit..], words[word..]);
            foreach (var block in circuits[i].Blocks)
            {
                (unit, word) = (unit + block.Units, word + 1);
            }
        }
    }

    /// <summary>With the same seed, more repeats continue the same recording.</summary>
    public Raster Sample(int repeats, int seed)
    {
        var raster = new Raster(bins, repeats, HasCounts ? Blocks.Count : Units, HasCounts);
        var (uniforms, words) = (new double[Uniforms], new int[Blocks.Count]);
        var random = new SplitMix(seed);
        for (var sample = 0; sample < repeats * bins; sample++)
        {
            var (repeat, bin) = Math.DivRem(sample, bins);
            for (var i = 0; i < uniforms.Length; i++)
            {
                uniforms[i] = random.NextDouble();
            }

            Draw(bin, uniforms, words);
            Record(raster, bin, repeat, words);
        }

        return raster;
    }

    private void Record(Raster raster, int bin, int repeat, int[] words)
    {
        var first = 0;
        for (var i = 0; i < words.Length; first += Blocks[i++].Units)
        {
            if (HasCounts)
            {
                raster.Add(bin, repeat, i, words[i]);
                continue;
            }

            for (var rest = words[i]; rest != 0; rest &= rest - 1)
            {
                raster.Set(bin, repeat, first + int.TrailingZeroCount(rest));
            }
        }
    }
}
