using MathNet.Numerics.Distributions;
using NoiseSynergy.Estimators.Decoding;

namespace NoiseSynergy.Estimators.Inference;

/// <summary>
/// Intervals that hold after every repeat together, by the normal mixture boundary (Howard, Ramdas, McAuliffe and
/// Sekhon, Annals of Statistics 2021).
/// </summary>
internal static class ConfidenceSequence
{
    private const double Alpha = 0.05;

    // The boundary is tightest where the repeats times this are 8, which is at a usual 50.
    private const double MixturePrecision = 8 / 50.0;

    /// <summary>Its half-width as a multiple of that for one look.</summary>
    public static double Widening(int repeats)
    {
        var scaled = repeats * MixturePrecision;
        return Math.Sqrt((1 + 1 / scaled) * Math.Log((1 + scaled) / (Alpha * Alpha)))
            / Normal.InvCDF(0, 1, 1 - Alpha / 2);
    }

    /// <summary>Widens the part of each side that is chance, and keeps the allowance for bias.</summary>
    public static Measurement Widened(Measurement once, double chance, int repeats, double least, double most)
    {
        var added = chance * Math.Sqrt(Math.Pow(Widening(repeats), 2) - 1);
        double Reach(double? end) => DecoderIntervals.InQuadrature(once.Value - end!.Value, added);
        return new(
            once.Value,
            Math.Max(least, once.Value - Reach(once.Low)),
            Math.Min(most, once.Value + Reach(once.High))
        );
    }
}
