using MathNet.Numerics.Distributions;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// The decoder's values with their 95% intervals: sampling noise and an allowance for each known bias, in quadrature.
/// The allowances' forms follow from their causes, and their sizes from populations with known answers.
/// </summary>
internal static class DecoderIntervals
{
    private const double UpperQuantile = 0.975;

    // Scores scatter between repeats with the rates fixed, and the rates have noise of their own.
    private const double NoiseOfRates = 1.2;

    // A bias that fell as 1/R would equal the excess of the halves. One that flatters falls faster.
    private const double OfExcess = 0.4,
        OfShortfall = 0.7,
        ExcessLeftOver = 0.25;

    // Shared noise moves all units' mean responses together by chance, which shuffling keeps and the independent
    // decoder takes for signal. That part of the excess does fall as 1/R, and is small beside what was learnt.
    private const double OfNoiseTrace = 0.5,
        MostTraceOfLearnt = 0.25;

    // The rates' prior is Gaussian in log-odds, and true rates are not. That biases the information either way, by a
    // share that falls with the repeats. From two nats up more information brings no more of it.
    private const double PriorBias = 0.4,
        PriorBiasLevelsOff = 2;

    // Where one prior for all bins is wrong, a prior for each group of them removes under half of the error.
    // An effect of a small share of that bias is chance.
    private const double OfPriorEffect = 1.8,
        ChancePriorEffect = 0.4;

    // A gain no larger than this share of that bias may be none: real responses have more decoders than shuffled ones.
    private const double DoubtfulGain = 0.8;

    // No decoder learns all that correlations do, so the truth may be higher. Large gains come from one factor, the
    // overall confidence, which is learnt exactly.
    private const double OfLearnt = 0.06,
        LearntLevelsOff = 0.35;

    // A decoder that needs many weights has found only part of what there is, the more so the richer the code.
    private const double OfOverfit = 1.3,
        RichCode = 2.8,
        LeastRichness = 0.15;

    // What the counts leave open of the rates is drawn as if each unit said something of its own. Under shared noise
    // it may be redundant instead.
    private const double OfOpenRates = 0.4;

    // Real responses gain from none to all of what shuffled ones do.
    private const double OfShuffledGain = 0.6;

    // The shares of the pool are noisy, and each moves the value in proportion to its overfit.
    private const double NoiseOfShares = 0.12;

    // In nats. Few trials may hold none of the rare confusions, and then show too little scatter.
    private const double UnseenConfusions = 8;

    // Recoding drops which members of a group fired together.
    private const double OfSynchrony = 0.3,
        NoiseOfSynchrony = 0.15;

    // Counts have long tails. The trace of a shared gain then rests on a few trials, and halves show only part of it.
    private const double TraceOfCounts = 2.5;

    // A fitted variance cannot be negative, so chance alone gives noise a little information. What held-out repeats do
    // not confirm must therefore clear zero by this many half-widths, or its interval reaches down to zero.
    private const double UnconfirmedMargin = 2;

    /// <summary>In nats, without the biases that were measured.</summary>
    public static double Information(DecoderFindings found) =>
        found.Information.Mean
        - OfShuffledGain * found.LearntOnShuffled
        - (found.ExcessOfHalves > 0 ? OfExcess : OfShortfall) * found.ExcessOfHalves;

    /// <summary>The same for the synergy.</summary>
    public static double Synergy(DecoderFindings found) =>
        found.Synergy.Mean
        - OfShuffledGain * found.LearntOnShuffled
        + found.FromSynchrony
        + OfNoiseTrace * Math.Clamp(found.ExcessOfHalves, 0, MostTraceOfLearnt * found.Learnt);

    /// <summary>
    /// The half-widths that are left of two like estimates' difference, in which biases cancel. In nats.
    /// </summary>
    public static (double Information, double Synergy) Chance(DecoderFindings found)
    {
        var ofBoth = InQuadrature(
            ExcessLeftOver * found.ExcessOfHalves,
            OfShuffledGain * found.LearntOnShuffled,
            NoiseOfShares * found.Overfit,
            NoiseOfSynchrony * found.FromSynchrony
        );
        return (
            InQuadrature(Noise(found.Information.Variance, found), ofBoth),
            InQuadrature(Noise(found.Synergy.Variance, found), ofBoth)
        );
    }

    /// <summary>Splits a synergy, in bits. With too few repeats to tell, any share of it may be slow.</summary>
    public static (Measurement Slow, Measurement Fast) Split(Measurement synergy, DecoderFindings found)
    {
        var (value, low, high) = (synergy.Value, synergy.Low!.Value, synergy.High!.Value);
        if (found.Slow is not var (mean, variance))
        {
            var (least, most) = (Math.Min(0, low), Math.Max(0, high));
            return (new(0, least, most), new(value, least, most));
        }

        var (slow, noise) = (mean / Math.Log(2), Noise(variance, found) / Math.Log(2));
        Measurement Part(double part, double share) =>
            new(
                part,
                part - InQuadrature(noise, share * (value - low)),
                part + InQuadrature(noise, share * (high - value))
            );
        return (Part(slow, Math.Abs(slow) / (Math.Abs(slow) + Math.Abs(value - slow) + noise)), Part(value - slow, 1));
    }

    public static MethodEstimate Of(DecoderFindings found, int bins)
    {
        var information = Math.Min(Information(found) + found.FromSynchrony, Math.Log(found.Bins));
        var (synergy, chance) = (Synergy(found), Chance(found));
        var (below, above) = (Flattery(found), Unlearnt(found));

        var prior = PriorBias * Math.Clamp(information, 0, PriorBiasLevelsOff) / found.Repeats;
        var either = InQuadrature(chance.Information, prior);
        var (low, high) = (
            InQuadrature(either, below, OfPriorEffect * Math.Max(0, found.PriorEffect - ChancePriorEffect * prior)),
            InQuadrature(either, above)
        );
        low = found.Floor <= 0 && information < UnconfirmedMargin * low ? Math.Max(low, information) : low;
        var ofInformation = InBits(information, low, high + found.Undecoded, 0, Math.Log(bins));

        either = chance.Synergy + found.Undecoded / 2;

        // The information without correlations lies between zero and the ceiling too.
        var kept = Math.Clamp(information, 0, Math.Log(bins));
        var ofSynergy = InBits(
            Math.Clamp(synergy, kept - Math.Log(bins), kept),
            InQuadrature(either, below, Math.Min(found.Learnt, DoubtfulGain * prior)),
            InQuadrature(either, above, found.HasCounts ? TraceOfCounts * found.Learnt / found.Repeats : 0),
            -Math.Log(bins),
            Math.Log(bins)
        );
        return new(ofInformation, ShowsInformation(ofInformation, found) ? ofSynergy : ofSynergy.WithZero());
    }

    /// <summary>
    /// Without information, every stimulus gives the same responses, and so also the same rates: there is then none
    /// without the correlations either, and the synergy is zero.
    /// </summary>
    public static bool ShowsInformation(Measurement information, DecoderFindings found) =>
        information.Low > 0 || found.Floor > 0;

    /// <summary>
    /// Whether the synergy's interval is wide because of what could not be learnt, more than of noise.
    /// </summary>
    public static bool IsMostlyBias(DecoderFindings found) =>
        Math.Max(Flattery(found), Unlearnt(found)) > Noise(found.Synergy.Variance, found);

    private static double Flattery(DecoderFindings found) =>
        OfOpenRates * Math.Min(found.Learnt, LearntLevelsOff) * found.ParametersPerTrial;

    private static double Unlearnt(DecoderFindings found) =>
        InQuadrature(
            OfLearnt * Math.Min(found.Learnt, LearntLevelsOff),
            OfSynchrony * found.FromSynchrony,
            OfOverfit * found.Overfit * Math.Clamp(found.Information.Mean / RichCode, LeastRichness, 1)
        );

    private static double Noise(double variance, DecoderFindings found)
    {
        // Chance differences between bins pass for signal. That matters only while there is little real signal.
        const double OfChance = 1 / 16.0;

        var ofChance =
            OfChance * found.Units / found.Bins / Math.Pow(found.Repeats * Math.Exp(found.Information.Mean), 2);

        // The variance is taken between the repeats on the larger side of a fold.
        var freedom = Math.Max(2, found.Repeats * (Fold.Count - 1) / Fold.Count - 1);
        return NoiseOfRates * StudentT.InvCDF(0, 1, freedom, UpperQuantile) * Math.Sqrt(variance + ofChance)
            + UnseenConfusions / (found.Bins * found.Repeats);
    }

    public static double InQuadrature(params double[] parts) => Math.Sqrt(parts.Sum(part => part * part));

    private static Measurement InBits(double value, double below, double above, double least, double most)
    {
        double Bits(double nats) => Math.Clamp(nats, least, most) / Math.Log(2);
        return new(Bits(value), Bits(Math.Min(value, most) - below), Bits(Math.Max(value, least) + above));
    }
}
