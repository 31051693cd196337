using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Simulation.Exact;

/// <summary>Knows a model, and infers the bin from responses.</summary>
internal sealed class IdealObserver(ResponseModel model)
{
    private readonly CircuitLikelihood[] circuits =
    [
        .. model.Circuits.Select(circuit => new CircuitLikelihood(circuit, model.Bins)),
    ];

    /// <summary>
    /// The mean, in bits, of log P(n|s) / P(n) over the responses n to a bin that rows of uniform numbers give. Each
    /// is averaged over the posterior of s, which leaves the mean over all bins as it is and has less variance.
    /// </summary>
    public double MeanInformation(int bin, double[][] uniforms)
    {
        var words = new int[model.Blocks.Count];
        var totals = new Vector<float>[CircuitLikelihood.Vectors(model.Bins)];
        var scratch = new Vector<float>[circuits.Max(circuit => circuit.ScratchLength)];
        return uniforms.Average(row =>
        {
            model.Draw(bin, row, words);
            Array.Clear(totals);
            var first = 0;
            foreach (var circuit in circuits)
            {
                circuit.AddTo(totals, words.AsSpan(first), scratch);
                first += circuit.Blocks;
            }

            return Information(totals);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Information(Span<Vector<float>> logLikelihoods)
    {
        MemoryMarshal.Cast<Vector<float>, float>(logLikelihoods)[model.Bins..].Fill(float.MinValue);
        var peaks = logLikelihoods[0];
        foreach (var values in logLikelihoods)
        {
            peaks = Vector.MaxNative(peaks, values);
        }

        var peak = peaks[0];
        for (var lane = 1; lane < Vector<float>.Count; lane++)
        {
            peak = Math.Max(peak, peaks[lane]);
        }

        var (weights, weightedLogs) = (Vector<float>.Zero, Vector<float>.Zero);
        foreach (var values in logLikelihoods)
        {
            var log = Vector.MaxNative(values - new Vector<float>(peak), CircuitLikelihood.Negligible);
            var weight = VectorFunctions.Exp(log);
            weights += weight;
            weightedLogs += weight * log;
        }

        double total = Vector.Sum(weights);
        var nats = Vector.Sum(weightedLogs) / total - Math.Log(total / model.Bins);
        return Math.Max(0, nats) / Math.Log(2);
    }
}
