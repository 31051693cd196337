using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// How a unit's response follows from its log-odds: as 0 or 1, or as a Poisson count. For a count, "log-odds" are
/// the logarithm of its mean. Either way ln P(n) is n times them, plus ln P(0), plus what no stimulus changes.
/// </summary>
internal readonly record struct FiringLaw(bool IsPoisson)
{
    /// <summary>Log-odds beyond this mean "never" and "always" in any recording.</summary>
    public const float Extreme = 16;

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

    /// <summary>The inverse of <see cref="Rate"/>.</summary>
    public Vector<float> LogOdds(Vector<float> rate) =>
        Vector.Log(IsPoisson ? rate : rate / (Vector<float>.One - rate));
}
