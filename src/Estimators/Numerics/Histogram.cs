namespace NoiseSynergy.Estimators.Numerics;

/// <summary>Counts of samples that may have unequal weights, and their entropies in nats.</summary>
internal sealed class Histogram(int cells)
{
    private readonly long[] counts = new long[cells];
    private readonly double[] probabilities = new double[cells];

    public int Cells => cells;

    /// <summary>Adds samples that each have the probability <paramref name="weight"/>.</summary>
    public void Add(ReadOnlySpan<int> samples, double weight)
    {
        for (var cell = 0; cell < cells; cell++)
        {
            Add(cell, samples[cell], weight);
        }
    }

    public void Add(int cell, int samples, double weight)
    {
        counts[cell] += samples;
        probabilities[cell] += samples * weight;
    }

    public double Entropy(bool lowBias) =>
        -Enumerable.Range(0, cells).Sum(cell => PLogP(probabilities[cell], counts[cell], lowBias));

    /// <summary>The low-bias entropy of a cell number's lowest bit, given its other bits.</summary>
    public double EntropyOfLowestBit()
    {
        var entropy = 0.0;
        for (var cell = 0; cell < cells; cell += 2)
        {
            entropy +=
                PLogP(probabilities[cell] + probabilities[cell + 1], counts[cell] + counts[cell + 1], true)
                - PLogP(probabilities[cell], counts[cell], true)
                - PLogP(probabilities[cell + 1], counts[cell + 1], true);
        }

        return entropy;
    }

    /// <summary>p ln p, with Grassberger's correction for a cell of this many samples if asked.</summary>
    public static double PLogP(double p, long count, bool lowBias) =>
        count == 0 ? 0 : p * (Math.Log(p) + (lowBias ? CountTable.GrassbergerShift(count) : 0));
}
