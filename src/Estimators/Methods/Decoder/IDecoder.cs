using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>Says how likely each bin is, from one response. Any number of threads may ask at once.</summary>
internal interface IDecoder
{
    /// <summary>Fills a padded row with the logarithm of each bin's probability, plus any constant.</summary>
    void LogOdds(Response fired, Span<float> row);
}

/// <summary>From a decoder's log-odds to its score: ln of the probability of the right bin, over chance.</summary>
internal static class Scoring
{
    /// <summary>
    /// A share of probability that is spread over all bins, so that one freak response cannot cost without limit.
    /// </summary>
    public const float Doubt = 1e-4f;

    /// <summary>Smaller probabilities change nothing, and their products would be slow subnormal numbers.</summary>
    public const float LowestLogOdds = -40;

    private const int TrialsPerChunk = 1024;

    /// <summary>Each trial's score, in nats.</summary>
    public static float[] Scores(this IDecoder decoder, Trials trials, Workers workers)
    {
        var scores = new float[trials.Count];
        workers.ForRanges(trials.Count, TrialsPerChunk, (start, end) =>
            Score(decoder, trials, trials.Alike.All.AsSpan(start..end), scores)
        );
        return scores;
    }

    /// <summary>Turns a padded row of log-odds into odds, and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Exponentiate(Span<float> row, int bins)
    {
        row[bins..].Fill(float.MinValue);
        var vectors = FloatRows.Vectors(row);
        Vector<float> highest = vectors[0],
            sum = default,
            zero = default;
        foreach (var vector in vectors)
        {
            highest = Vector.MaxNative(highest, vector);
            zero += vector - vector;
        }

        // Taking the larger of two would drop a NaN, and the trial would score as if the bin had been guessed.
        if (zero != Vector<float>.Zero)
        {
            throw new ArithmeticException("A decoder's log-odds are not finite.");
        }

        var top = highest[0];
        for (var lane = 1; lane < Vector<float>.Count; lane++)
        {
            top = Math.Max(top, highest[lane]);
        }

        foreach (ref var vector in vectors)
        {
            sum += vector = VectorFunctions.Exp(Vector.MaxNative(vector - new Vector<float>(top), new(LowestLogOdds)));
        }

        row[bins..].Clear();
        return Vector.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Score(IDecoder decoder, Trials trials, ReadOnlySpan<(int Bin, int Trial)> chunk, float[] scores)
    {
        var row = new float[FloatRows.Padded(trials.Bins)];
        while (!chunk.IsEmpty)
        {
            var alike = trials.Alike.Take(ref chunk);
            decoder.LogOdds(trials[alike[0].Trial], row);
            var total = Exponentiate(row, trials.Bins);
            foreach (var (bin, trial) in alike)
            {
                scores[trial] = MathF.Log((1 - Doubt) * trials.Bins * row[bin] / total + Doubt);
            }
        }
    }
}
