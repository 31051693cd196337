using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>Says how likely each bin is, from one response. Any number of threads may ask at once.</summary>
internal interface IDecoder
{
    /// <summary>Fills a padded row with the logarithm of each bin's probability, plus any constant.</summary>
    void LogOdds(Response fired, Span<float> row);
}

/// <summary>A decoder that knows the probability of every response, and so can also make responses up.</summary>
internal interface IGenerator : IDecoder
{
    /// <summary>ln P(response | bin), but for the factorials of counts.</summary>
    double LogLikelihood(Response fired, int bin);

    /// <summary>Fills in each unit's response.</summary>
    void Draw(int bin, ref SplitMix random, Span<int> responses);

    /// <summary>Each unit's log-odds under conditions whose weighted mean is its own distribution.</summary>
    IEnumerable<(double Weight, float[] LogOdds)> Conditions(int bin, SplitMix random);
}

/// <summary>From a decoder's log-odds to its score: ln of the probability of the right bin, over chance.</summary>
internal static class Scoring
{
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

    /// <summary>
    /// The same for trials whose units are independent. For 0 or 1 this decoder is exact. Counts are only roughly
    /// Poisson, so its confidence is fitted.
    /// </summary>
    public static IDecoder AsIndependent(this Network independent, Trials trials, Workers workers) =>
        trials.Law.IsPoisson ? new PooledDecoder([new(independent, 1)], trials, _ => true, workers) : independent;

    public static float[] ScoresAsIndependent(this Network independent, Trials trials, Workers workers) =>
        independent.AsIndependent(trials, workers).Scores(trials, workers);

    /// <summary>Of all trials together, in nats.</summary>
    public static double LogLikelihood(this IGenerator model, Trials trials, Workers workers) =>
        workers
            .Map(trials.Bins, bin =>
                Enumerable
                    .Range(trials.Index(bin, 0), trials.Repeats(bin))
                    .Sum(t => model.LogLikelihood(trials[t], bin))
            )
            .Sum();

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
                scores[trial] = MathF.Log((1 - LapseRate) * trials.Bins * row[bin] / total + LapseRate);
            }
        }
    }
}
