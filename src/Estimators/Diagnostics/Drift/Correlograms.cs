using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Finds the lag at which each repeat's spikes best match the mean response of the other repeats.</summary>
internal static class Correlograms
{
    // All in steps. The smoothing is wide enough that spikes in the middles of bins leave no ripple.
    private const int Reach = 4 * Latencies.StepsPerBin,
        Smoothing = 10,
        Tail = 32,
        Lags = 2 * (Reach + Tail),
        Margin = Lags;

    // The halves of a repeat take turns, for longer than noise is usually correlated.
    private const int Turn = 4 * Latencies.StepsPerBin;

    // In spikes a step, over all repeats. Below that, a unit's mean response is mostly noise.
    private const float Sparse = 0.04f;

    private static readonly double[] Kernel =
    [
        .. Enumerable.Range(1 - Tail, 2 * Tail - 1).Select(at => Math.Exp(-at * at / (2.0 * Smoothing * Smoothing))),
    ];

    /// <param name="spikes">[unit][repeat]: their steps.</param>
    /// <param name="length">Of a repeat.</param>
    /// <param name="known">What to take off each repeat's steps where it is one of the others.</param>
    public static Latencies Match(IEnumerable<ReadOnlyMemory<int>[]> spikes, int length, int[] known)
    {
        var (curves, counts) = (new FloatRows(2 * known.Length, Lags), new float[length + 2 * Margin]);
        foreach (var unit in spikes)
        {
            AddUnit(unit, known, counts, curves);
        }

        double[][] halves = [.. Enumerable.Range(0, curves.Rows).Select(row => Smoothed(curves[row]))],
            wholes = [.. halves.Chunk(2).Select(pair => pair[0].Zip(pair[1], (a, b) => a + b).ToArray())];
        double[] Shifts(IEnumerable<double[]> of)
        {
            // Each was measured against the mean of the others, which lies the other way.
            double[] lags = [.. of.Select(curve => Reach - Peak(curve))];
            var (mean, own) = (lags.Average(), known.Any(steps => steps != 0) ? 1 : 1 - 1.0 / lags.Length);
            return Array.ConvertAll(lags, lag => own * (lag - mean));
        }

        double Height(int lag) =>
            wholes.Select((curve, repeat) => curve[Math.Clamp(Reach - known[repeat] + lag, 0, 2 * Reach)]).Sum();
        var fall = 2 * Height(0) - Height(-Smoothing) - Height(Smoothing);
        return new(
            Shifts(wholes),
            Shifts(halves.Where((_, row) => row % 2 == 0)),
            Shifts(halves.Where((_, row) => row % 2 == 1)),
            Height(0) > 0 ? Math.Max(0, fall) / Height(0) / (Smoothing * Smoothing) : 0
        );
    }

    // The counts are less their mean, and zero in the margins, so that the ends of a repeat favour no lag.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddUnit(ReadOnlyMemory<int>[] repeats, int[] known, float[] counts, FloatRows curves)
    {
        var length = counts.Length - 2 * Margin;
        var mean = repeats.Sum(steps => (float)steps.Length) / length * (repeats.Length - 1) / repeats.Length;
        void Count(int repeat, int sign)
        {
            foreach (var step in repeats[repeat].Span)
            {
                counts[Margin + step - known[repeat]] += sign;
            }
        }

        Array.Clear(counts);
        counts.AsSpan(Margin, length).Fill(-mean);
        for (var repeat = 0; repeat < repeats.Length; repeat++)
        {
            Count(repeat, 1);
        }

        for (var repeat = 0; repeat < repeats.Length; repeat++)
        {
            Count(repeat, -1);
            foreach (var step in repeats[repeat].Span)
            {
                FloatRows.AddScaled(
                    curves[2 * repeat + step / Turn % 2],
                    1 / (mean + Sparse),
                    counts.AsSpan(Margin + step - Reach - Tail, Lags)
                );
            }

            Count(repeat, 1);
        }
    }

    /// <summary>For the lags from −Reach to Reach.</summary>
    private static double[] Smoothed(Span<float> curve)
    {
        var (raw, smooth) = (Array.ConvertAll(curve.ToArray(), value => (double)value), new double[2 * Reach + 1]);
        for (var at = 0; at < smooth.Length; at++)
        {
            smooth[at] = DoubleRows.Dot(Kernel, raw.AsSpan(at + 1, Kernel.Length));
        }

        return smooth;
    }

    // The top of a parabola through the highest point. A repeat without a match is not shifted.
    private static double Peak(double[] curve)
    {
        var top = Array.IndexOf(curve, curve.Max());
        if (top == 0 || top == curve.Length - 1 || curve[top] <= 0)
        {
            return Reach;
        }

        var (before, after) = (curve[top] - curve[top - 1], curve[top] - curve[top + 1]);
        return top + (before - after) / (before + after) / 2;
    }
}
