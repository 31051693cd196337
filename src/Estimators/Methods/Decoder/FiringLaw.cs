using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// How a unit's response follows from its log-odds: as 0 or 1, or as a Poisson count. For a count, "log-odds" are
/// the logarithm of its mean. Either way ln P(n) is n times them, plus ln P(0), plus what no stimulus changes.
/// </summary>
internal readonly record struct FiringLaw(bool IsPoisson)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Limit(Vector<float> logOdds) => Vector.Clamp(logOdds, new(-Extreme), new(Extreme));

    /// <summary>The mean response.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Rate(Vector<float> logOdds) =>
        IsPoisson
            ? VectorFunctions.Exp(logOdds)
            : Vector<float>.One / (Vector<float>.One + VectorFunctions.Exp(-logOdds));

    /// <summary>The response's variance, which is also the slope of its mean against the log-odds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Variance(Vector<float> rate) => IsPoisson ? rate : rate - rate * rate;

    /// <summary>ln P(0).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Silence(Vector<float> logOdds) =>
        IsPoisson
            ? -VectorFunctions.Exp(logOdds)
            : -VectorFunctions.Log(Vector<float>.One + VectorFunctions.Exp(logOdds));

    /// <summary>One response, by inverting its distribution.</summary>
    public int Draw(float logOdds, ref SplitMix random)
    {
        var odds = Math.Exp(Math.Min(logOdds, Extreme));
        if (!IsPoisson)
        {
            return random.NextDouble() * (1 + odds) < odds ? 1 : 0;
        }

        // The arrivals of a Poisson process of rate one, up to the mean.
        var count = 0;
        while ((odds += Math.Log(1 - random.NextDouble())) > 0 && count < Raster.MostSpikes)
        {
            count++;
        }

        return count;
    }

    /// <summary>The inverse of <see cref="Rate"/>.</summary>
    public Vector<float> LogOdds(Vector<float> rate) =>
        Vector.Log(IsPoisson ? rate : rate / (Vector<float>.One - rate));
}
