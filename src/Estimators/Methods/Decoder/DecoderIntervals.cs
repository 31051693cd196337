using MathNet.Numerics.Distributions;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>A value, and how far its interval reaches to each side. In nats, and not yet within any bounds.</summary>
internal readonly record struct Reach(double Value, double Below, double Above);

/// <summary>
/// The decoder's values with their 95% intervals: sampling error and an allowance for each known bias, in quadrature.
/// The allowances' forms follow from their causes, and their sizes are the settings' fitted coefficients.
/// </summary>
internal sealed record DecoderIntervals
{
    private readonly DecoderFindings found;
    private readonly double student;

    // The variance is taken between the repeats on the larger side of a fold.
    public DecoderIntervals(DecoderFindings found) =>
        (this.found, student) = (
            found,
            StudentT.InvCDF(0, 1, Math.Max(2, found.Repeats * (Folds - 1) / Folds - 1), Quantile)
        );

    public DecoderSettings Fitted { get; init; } = Default;

    // Shuffled responses gain the optimism from learning, and real ones from none to all of it. Beyond a nat for
    // each bin it is no optimism, but the real shape of counts.
    public Reach Information =>
        new(
            found.Information.Mean
                - Math.Min(found.Optimism, 1 / found.Repeats) / 2
                - Fitted.Extrapolation * found.ExcessOfHalves,
            InQuadrature(Chance.Information, TraceBias, PriorBias, Fitted.PriorMisfit * found.PriorEffect),
            InQuadrature(Chance.Information, TraceBias, PriorBias, Unlearnt)
        );

    public Reach Synergy =>
        new(
            found.Synergy.Mean - found.Optimism + Fitted.Extrapolation * TraceOfNoise,
            InQuadrature(Chance.Synergy, TraceBias),
            InQuadrature(Chance.Synergy, TraceBias, Unlearnt)
        );

    /// <summary>The half-widths that are left of two like estimates' difference, in which biases cancel.</summary>
    public (double Information, double Synergy) Chance =>
        (
            InQuadrature(SamplingError(found.Information.Variance), Learning),
            InQuadrature(SamplingError(found.Synergy.Variance), Learning)
        );

    /// <summary>Whether the synergy's interval is wide for what could not be learnt, more than for noise.</summary>
    public bool IsMostlyBias => InQuadrature(TraceBias, Unlearnt, Learning) > SamplingError(found.Synergy.Variance);

    // The value lies between the scores on training and held-out repeats, and the pool's weights are noisy.
    private double Learning => InQuadrature(Fitted.Overfit * found.Overfit, found.Optimism);

    // Correlated noise moves units' mean responses together by chance, which shuffling keeps and any decoder takes for
    // signal. That carries at most the noise's own dependence, over the repeats.
    private double MostTrace => found.Dependence / found.Repeats;

    private double TraceOfNoise => Math.Clamp(found.ExcessOfHalves, 0, MostTrace);

    private double TraceBias => Fitted.Trace * MostTrace;

    // The rates' prior is Gaussian in log-odds, and true rates are not. That counts for every number that is fitted.
    private double PriorBias => Fitted.Prior * found.ParametersPerTrial;

    // No decoder learns all that correlations do, the less so the more of the bins it tells apart. Gains of over a nat
    // come from the overall confidence, which is learnt exactly.
    private double Unlearnt =>
        Fitted.Unlearnt * Math.Sqrt(Math.Min(1, found.Learnt)) * found.Information.Mean / Math.Log(found.Bins);

    public static double InQuadrature(params ReadOnlySpan<double> parts)
    {
        var sum = 0.0;
        foreach (var part in parts)
        {
            sum += part * part;
        }

        return Math.Sqrt(sum);
    }

    /// <summary>In bits, for so many stimulus values in all.</summary>
    public MethodEstimate Of(int bins)
    {
        var (information, synergy, ceiling) = (Information, Synergy, Math.Log(bins));
        var (value, low) = (Math.Min(information.Value, Math.Log(found.Bins)), information.Below);
        low = found.Floor <= 0 && value < UnconfirmedMargin * low ? Math.Max(low, value) : low;
        var ofInformation = InBits(new(value, low, information.Above + found.Undecoded), 0, ceiling);

        // The information without correlations lies between zero and the ceiling too.
        var (kept, wider) = (Math.Clamp(value, 0, ceiling), found.Undecoded / 2);
        var ofSynergy = InBits(
            new(Math.Clamp(synergy.Value, kept - ceiling, kept), synergy.Below + wider, synergy.Above + wider),
            -ceiling,
            ceiling
        );
        return new(ofInformation, ShowsInformation(ofInformation) ? ofSynergy : ofSynergy.WithZero());
    }

    /// <summary>
    /// Without information, every stimulus gives the same responses, and so also the same rates: there is then none
    /// without the correlations either, and the synergy is zero.
    /// </summary>
    public bool ShowsInformation(Measurement information) => information.Low > 0 || found.Floor > 0;

    /// <summary>Splits a synergy, in bits. With too few repeats to tell, any share of it may be slow.</summary>
    public (Measurement Slow, Measurement Fast) Split(Measurement synergy)
    {
        var (value, low, high) = (synergy.Value, synergy.Low!.Value, synergy.High!.Value);
        if (found.Slow is not var (mean, variance))
        {
            var (least, most) = (Math.Min(0, low), Math.Max(0, high));
            return (new(0, least, most), new(value, least, most));
        }

        var (slow, noise) = (mean / Math.Log(2), SamplingError(variance) / Math.Log(2));
        Measurement Part(double part, double share) =>
            new(
                part,
                part - InQuadrature(noise, share * (value - low)),
                part + InQuadrature(noise, share * (high - value))
            );
        return (Part(slow, Math.Abs(slow) / (Math.Abs(slow) + Math.Abs(value - slow) + noise)), Part(value - slow, 1));
    }

    private static Measurement InBits(Reach of, double least, double most)
    {
        double Bits(double nats) => Math.Clamp(nats, least, most) / Math.Log(2);
        return new(
            Bits(of.Value),
            Bits(Math.Min(of.Value, most) - of.Below),
            Bits(Math.Max(of.Value, least) + of.Above)
        );
    }

    private double SamplingError(double variance)
    {
        // Chance differences between bins pass for signal. That matters only while there is little real signal.
        var ofChance =
            ChanceVariance * found.Units / found.Bins / Math.Pow(found.Repeats * Math.Exp(found.Information.Mean), 2);
        return Fitted.Sampling * student * Math.Sqrt(variance + ofChance)
            + UnseenConfusions / (found.Bins * found.Repeats);
    }
}
