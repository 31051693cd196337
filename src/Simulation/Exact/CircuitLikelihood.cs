using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Simulation.Exact;

/// <summary>
/// The log-likelihood of a circuit's response in all bins at once. It starts from that of silence, so only blocks that
/// fired cost time. Rows are [state][bin], with each state padded to whole vectors.
/// </summary>
internal sealed class CircuitLikelihood
{
    /// <summary>The least argument of the exponential.</summary>
    public static readonly Vector<float> Negligible = new(-80);

    // Stands in for a probability of zero.
    private const double Impossible = 1e-30;

    private readonly Vector<float>[] silence;

    // [block][word - 1]: what the word adds to silence.
    private readonly Vector<float>[][][] changes;

    // [unit]: its probability of firing when no other does. Only for a circuit with synapses.
    private readonly Vector<float>[][] alone;
    private readonly Synapses? synapses;

    public CircuitLikelihood(Circuit circuit, int bins)
    {
        Vector<float>[] Row(Func<int, int, double> value)
        {
            var row = new Vector<float>[circuit.Weights.Length * Vectors(bins)];
            for (var state = 0; state < circuit.Weights.Length; state++)
            {
                var lanes = MemoryMarshal.Cast<Vector<float>, float>(row.AsSpan(state * Vectors(bins)));
                for (var bin = 0; bin < bins; bin++)
                {
                    lanes[bin] = (float)value(state, bin);
                }
            }

            return row;
        }

        static double Chance(Block block, int state, int bin, int word) =>
            Math.Max(Impossible, block.Probability(state, bin, word));
        Vector<float>[] Change(Block block, int word) =>
            Row((state, bin) => Math.Log(Chance(block, state, bin, word) / Chance(block, state, bin, 0)));

        silence = Row(
            (state, bin) =>
                Math.Log(circuit.Weights[state]) + circuit.Blocks.Sum(block => Math.Log(Chance(block, state, bin, 0)))
        );
        changes = Array.ConvertAll(circuit.Blocks, block =>
            Enumerable.Range(1, block.Words - 1).Select(word => Change(block, word)).ToArray()
        );
        synapses = circuit.Synapses;
        alone = Array.ConvertAll(synapses is null ? [] : circuit.Blocks, block =>
            Row((state, bin) => block.Probability(state, bin, 1))
        );
    }

    public int Blocks => changes.Length;

    public int ScratchLength => silence.Length;

    public static int Vectors(int bins) => (bins + Vector<float>.Count - 1) / Vector<float>.Count;

    /// <summary>Adds ln P(words | bin) to each bin's total.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Span<Vector<float>> totals, ReadOnlySpan<int> words, Span<Vector<float>> scratch)
    {
        var joint = scratch[..silence.Length];
        silence.CopyTo(joint);
        for (var block = 0; block < changes.Length; block++)
        {
            if (words[block] != 0)
            {
                var change = changes[block][words[block] - 1].AsSpan(0, joint.Length);
                for (var i = 0; i < joint.Length; i++)
                {
                    joint[i] += change[i];
                }
            }
        }

        if (synapses is not null)
        {
            AddSynapses(joint, words);
        }

        for (var i = 0; i < totals.Length; i++)
        {
            totals[i] += joint.Length == totals.Length ? joint[i] : OverStates(joint[i..], totals.Length);
        }
    }

    // Odds times g divide either response's probability by 1 + p(g − 1). The g of a spike is the same in every bin.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSynapses(Span<Vector<float>> joint, ReadOnlySpan<int> words)
    {
        Span<double> gains = stackalloc double[alone.Length];
        synapses!.Gains(words, gains);
        for (var unit = 0; unit < alone.Length; unit++)
        {
            var (row, excess) = (alone[unit], (float)(gains[unit] - 1));
            for (var i = 0; excess != 0 && i < joint.Length; i++)
            {
                joint[i] -= VectorFunctions.Log(Vector<float>.One + row[i] * excess);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<float> OverStates(ReadOnlySpan<Vector<float>> joint, int stride)
    {
        var (most, sum) = (joint[0], Vector<float>.Zero);
        for (var i = stride; i < joint.Length; i += stride)
        {
            most = Vector.MaxNative(most, joint[i]);
        }

        for (var i = 0; i < joint.Length; i += stride)
        {
            sum += VectorFunctions.Exp(Vector.MaxNative(joint[i] - most, Negligible));
        }

        return most + Vector.Log(sum);
    }
}
