using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>
/// How much later each repeat's responses come than the others', in steps. Each is measured in both of two
/// interleaved halves of the repeat's time too. Those share a real shift, and no noise.
/// </summary>
/// <param name="Shifts">From all spikes, with a mean of zero.</param>
/// <param name="First">From one half.</param>
/// <param name="Second">From the other.</param>
/// <param name="Sharpness">The share of the responses' variance that a shift by one step turns into noise.</param>
internal sealed record Latencies(double[] Shifts, double[] First, double[] Second, double Sharpness)
{
    public const int StepsPerBin = 16;

    /// <summary>Shorter repeats have too few stretches to compare.</summary>
    public const int FewestBins = 16;

    public const int FewestRepeats = 6;

    // Each test is made after every repeat.
    private const double Chance = 2e-4;

    // Less than this share of the responses' variance changes a synergy by under 0.01 bit in a bit.
    private const double LeastBlur = 0.007;

    /// <summary>The standard error of a shift.</summary>
    public double Error =>
        Math.Sqrt(
            Math.Max(
                Shifts.Variance() - Shared(First, Second, out _),
                First.Zip(Second, (a, b) => a - b).Variance() / 4
            )
        );

    /// <summary>The deviation of shifts from one repeat to the next. Zero unless it is beyond chance.</summary>
    public double Jitter
    {
        get
        {
            static double[] Steps(double[] of) => [.. of.Skip(1).Zip(of, (next, last) => next - last)];
            var shared = Shared(Steps(First), Steps(Second), out var real);
            return real ? Math.Sqrt(shared / 2) : 0;
        }
    }

    /// <summary>How much later the last repeat comes than the first, along a line. Zero unless beyond chance.</summary>
    public double Creep
    {
        get
        {
            var along = Generate.LinearSpaced(Shifts.Length, 0, 1);
            var slope = Shifts.Covariance(along) / along.Variance();
            return IsReal(Math.Abs(Correlation.Pearson(Shifts, along)), Shifts.Length) ? slope : 0;
        }
    }

    public bool JitterMatters => Sharpness * Jitter * Jitter > LeastBlur;

    // The variance of an even spread is a twelfth of its length squared.
    public bool CreepMatters => Sharpness * Creep * Creep / 12 > LeastBlur;

    /// <summary>From [unit][repeat]: the steps of the spikes, in order.</summary>
    public static Latencies Of(IEnumerable<ReadOnlyMemory<int>[]> spikes, int repeats, int bins)
    {
        var rough = Correlograms.Match(spikes, bins * StepsPerBin, new int[repeats]);

        // Shifts blur the others' mean response, so it is made again without them.
        var corrections = rough.Corrections();
        return corrections.Any(steps => steps != 0)
            ? Correlograms.Match(spikes, bins * StepsPerBin, corrections)
            : rough;
    }

    /// <summary>What to take out: each shift, shrunk by the share of the shifts that is noise.</summary>
    public int[] Corrections()
    {
        var shared = Shared(First, Second, out var real);
        var kept = real ? Math.Min(1, shared / Shifts.Variance()) : 0;
        return Array.ConvertAll(Shifts, shift => (int)Math.Round(kept * shift));
    }

    public Latencies Of(int[] repeats)
    {
        double[] Chosen(double[] of) => Array.ConvertAll(repeats, repeat => of[repeat]);
        return new(Chosen(Shifts), Chosen(First), Chosen(Second), Sharpness);
    }

    private static double Shared(double[] first, double[] second, out bool real)
    {
        real = IsReal(Correlation.Pearson(first, second), first.Length);
        return first.Covariance(second);
    }

    private static bool IsReal(double correlation, int count)
    {
        var t = StudentT.InvCDF(0, 1, count - 2, 1 - Chance);
        return correlation > t / Math.Sqrt(t * t + count - 2);
    }
}
