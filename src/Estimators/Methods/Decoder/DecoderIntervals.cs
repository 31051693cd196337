using MathNet.Numerics.Distributions;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// 95% intervals: Student's t times the sampling error, plus an allowance for each known bias. The allowances' forms
/// follow from their causes, and their sizes from populations with known answers.
/// </summary>
internal static class DecoderIntervals
{
    private const double UpperQuantile = 0.975;

    // The rates' prior is Gaussian in log-odds, and true rates are not. That biases the information either way, by a
    // share that falls with the repeats. From two nats up more information brings no more of it.
    private const double PriorBias = 0.35,
        PriorBiasLevelsOff = 2;
    private const double OfRateUncertainty = 0.05;

    // Where one prior for all bins is wrong, a prior for each group of them removes about half of the error.
    private const double OfPriorEffect = 1.5;

    // No decoder learns all that correlations do, so the truth may be higher. Large gains come from one factor, the
    // overall confidence, which is learnt exactly.
    private const double OfLearnt = 0.12,
        LearntLevelsOff = 0.35;

    // A draw of the rates is too narrow along shared noise, which flatters by up to 1/2R nats for each of about two
    // directions.
    private const double SharedNoiseBias = 1;

    // Both are corrections by rules of thumb, and may be off by this share.
    private const double OfOverfit = 0.1,
        OfNoiseTrace = 0.3;

    public static MethodEstimate Of(DecoderFindings found, int bins)
    {
        var (information, synergy) = (found.Information.Mean, found.Synergy.Mean);
        var (below, above) = CorrelationBias(found);
        var prior = double.Hypot(
            PriorBias * Math.Clamp(information, 0, PriorBiasLevelsOff) / found.Repeats,
            OfRateUncertainty * found.RateUncertainty
        );

        // Chance differences between bins pass for signal. That matters only while there is little real signal.
        var ofChance = found.Units / (2.0 * found.Bins) / Math.Pow(found.Repeats * Math.Exp(information), 2);
        var noise = Noise(found.Information.Variance + ofChance, found);
        var low = noise + double.Hypot(prior, double.Hypot(below, OfPriorEffect * found.PriorEffect));
        var high = noise + double.Hypot(prior, above) + found.Undecoded;
        var ofInformation = InBits(information, low, high, 0, Math.Log(bins));

        var either = Noise(found.Synergy.Variance, found) + found.Undecoded / 2;
        var trace = OfNoiseTrace * found.NoiseTrace;
        (low, high) = (either + double.Hypot(trace, below / 2), either + double.Hypot(trace, above));

        // The information without correlations lies between zero and the ceiling too.
        var kept = Math.Clamp(information, 0, Math.Log(bins));
        var ofSynergy = InBits(
            Math.Clamp(synergy, kept - Math.Log(bins), kept),
            low,
            high,
            -Math.Log(bins),
            Math.Log(bins)
        );
        return new(ofInformation, ofSynergy);
    }

    /// <summary>
    /// Whether the synergy's interval is wide because of what could not be learnt, more than of noise.
    /// </summary>
    public static bool IsMostlyBias(DecoderFindings found) =>
        CorrelationBias(found).Above > Noise(found.Synergy.Variance, found);

    private static (double Below, double Above) CorrelationBias(DecoderFindings found)
    {
        var overfit = OfOverfit * found.Overfit;
        var flattery = SharedNoiseBias * Math.Min(1, found.Learnt) / found.Repeats;
        var unlearnt = OfLearnt * Math.Min(found.Learnt, LearntLevelsOff) + found.Unproven;
        return (double.Hypot(overfit, flattery), double.Hypot(overfit, unlearnt));
    }

    // The variance is taken between the repeats on the larger side of a fold.
    private static double Noise(double variance, DecoderFindings found)
    {
        var freedom = Math.Max(2, found.Repeats * (Fold.Count - 1) / Fold.Count - 1);
        return StudentT.InvCDF(0, 1, freedom, UpperQuantile) * Math.Sqrt(variance);
    }

    private static Measurement InBits(double value, double below, double above, double least, double most)
    {
        double Bits(double nats) => Math.Clamp(nats, least, most) / Math.Log(2);
        return new(Bits(value), Bits(value - below), Bits(Math.Max(value, least) + above));
    }
}
