using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Streaming.Model;

/// <summary>
/// Turns ticks into bins in exact integer arithmetic, also when a bin is not a whole number of ticks.
/// </summary>
internal sealed class BinGrid
{
    private const long RateSteps = 1_000_000;

    // One bin is ticks / bins ticks long, in lowest terms.
    private readonly UInt128 ticks;
    private readonly ulong bins;
    private readonly ulong largestWithoutOverflow;

    public BinGrid(double clockRate, Duration width)
    {
        Width = width;
        BigInteger numerator = RateTimes(clockRate, width),
            denominator = RateSteps * Duration.PerSecond;
        var common = BigInteger.GreatestCommonDivisor(numerator, denominator);
        (ticks, bins) = ((UInt128)(numerator / common), (ulong)(denominator / common));
        largestWithoutOverflow = ticks <= ulong.MaxValue ? ulong.MaxValue / bins : 0;
    }

    public Duration Width { get; }

    /// <summary>A duration in ticks, rounded up.</summary>
    public static long Ticks(double clockRate, Duration duration) =>
        (long)(
            (RateTimes(clockRate, duration) + RateSteps * Duration.PerSecond - 1) / (RateSteps * Duration.PerSecond)
        );

    /// <summary>The whole bins in a duration.</summary>
    public int Bins(Duration duration) => (int)(duration.Nanoseconds / Width.Nanoseconds);

    /// <summary>The first tick, counted from the onset, that lies past this many bins.</summary>
    public long Length(int count) => (long)((ticks * (uint)count + bins - 1) / bins);

    /// <summary>The bin that holds a tick counted from the onset. A tick on an edge belongs to the later bin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int BinOf(ulong offset) =>
        offset < largestWithoutOverflow ? (int)(offset * bins / (ulong)ticks) : (int)((UInt128)offset * bins / ticks);

    private static Int128 RateTimes(double clockRate, Duration duration) =>
        (Int128)Math.Round((decimal)clockRate * RateSteps) * duration.Nanoseconds;
}
