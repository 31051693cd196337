using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The part of the synergy that neighbouring repeats share. Responses mixed among neighbours keep it, and those mixed
/// among any repeats lose it. Both keep the same share of what happens within a repeat, which therefore cancels.
/// </summary>
internal static class SlowNoise
{
    /// <summary>With fewer, all repeats are neighbours.</summary>
    public const int FewestRepeats = 2 * BlockShuffle.Size;

    // Were the synergy linear in the correlations, it would be this many times what mixing takes away.
    private const double LinearFactor = BlockShuffle.Size / (BlockShuffle.Size - 1.0);

    /// <param name="responses">Those that the folds scored.</param>
    /// <param name="folds">Of the real responses.</param>
    /// <param name="mixings">How many the independent decoder scores. It is quick, and has most of the noise.</param>
    /// <param name="synergy">Of all correlations together, in nats.</param>
    /// <param name="workers">Where to score.</param>
    public static Sampled Of(Responses responses, FoldScores[] folds, int mixings, Sampled synergy, Workers workers)
    {
        // A best decoder's score changes with the data as the information does. The independent one gives that slope
        // without correlations and the pooled one with them, and their mean is exact to second order.
        (double Independent, double? Gain) Mixed(int number, bool neighbours)
        {
            var fold = folds[number % folds.Length];
            var trials = new Trials(
                responses.Select(raster => BlockShuffle.Of(raster, number, neighbours, workers)),
                fold.Trials.FanoFactors
            );
            double Score(IDecoder decoder) => trials.Mean(decoder.Scores(trials, workers)).Mean;
            var independent = Score(fold.Decoders.Independent);
            return (independent, number < folds.Length ? Score(fold.Decoders.Pooled) - independent : null);
        }

        var mixed = workers.Map(2, side =>
        {
            var scores = workers.Map((mixings + folds.Length - 1) / folds.Length * folds.Length, number =>
                Mixed(number, side == 0)
            );
            return scores.Average(score => score.Independent) + scores.Average(score => score.Gain)!.Value / 2;
        });
        var real = FoldValue.Of(folds);
        var (slow, all) = (mixed[0] - mixed[1], (real.Value + real.Independent) / 2 - mixed[1]);
        var noise = SlowScaleSigmas * SlowScaleSigmas * synergy.Variance + double.Epsilon;
        var factor = Math.Clamp(
            (synergy.Mean * all + LinearFactor * noise) / (all * all + noise),
            1 / MostSlowScale,
            MostSlowScale
        );
        return new(factor * slow, factor * factor * synergy.Variance);
    }
}
