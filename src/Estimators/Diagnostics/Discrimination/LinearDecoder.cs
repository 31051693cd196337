using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Diagnostics;

/// <summary>Ridge logistic regression on standardised counts, in which both sides weigh the same.</summary>
internal sealed class LinearDecoder
{
    // The prior on each weight has a deviation of 0.18. With few trials the decoder is then the difference of means.
    private const float Ridge = 30;

    // Newton's steps, each solved by conjugate gradients until this share of the squared slope is left.
    private const int MostSteps = 8,
        MostInnerSteps = 25;
    private const float InnerTolerance = 1e-2f,
        Tolerance = 1e-5f;

    private readonly double[] means;
    private readonly double[] scales;
    private readonly FloatRows rows;
    private readonly float[] weights;

    /// <summary>There are trials of both sides.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LinearDecoder(IReadOnlyList<(double[] Counts, bool Second)> trials)
    {
        var units = trials[0].Counts.Length;
        (means, scales, rows) = (new double[units], new double[units], new(trials.Count, units + 1));
        foreach (var (counts, _) in trials)
        {
            for (var unit = 0; unit < units; unit++)
            {
                means[unit] += counts[unit];
                scales[unit] += counts[unit] * counts[unit];
            }
        }

        for (var unit = 0; unit < units; unit++)
        {
            var squares = scales[unit] * trials.Count - means[unit] * means[unit];
            (means[unit], scales[unit]) = (
                means[unit] / trials.Count,
                squares > 0 ? trials.Count / Math.Sqrt(squares) : 0
            );
        }

        for (var trial = 0; trial < trials.Count; trial++)
        {
            Standardise(trials[trial].Counts, rows[trial]);
        }

        weights = new float[rows.Stride];
        Fit([.. trials.Select(trial => trial.Second)]);
    }

    public bool SaysSecond(double[] counts)
    {
        Span<float> row = new float[rows.Stride];
        Standardise(counts, row);
        return FloatRows.Dot(row, weights) > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Standardise(double[] counts, Span<float> row)
    {
        for (var unit = 0; unit < counts.Length; unit++)
        {
            row[unit] = (float)((counts[unit] - means[unit]) * scales[unit]);
        }

        row[counts.Length] = 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fit(bool[] second)
    {
        var share = (float)second.Count(side => side) / second.Length;
        float[] errors = new float[second.Length],
            curvatures = new float[second.Length];
        var first = 0f;
        for (var step = 0; step < MostSteps; step++)
        {
            for (var trial = 0; trial < second.Length; trial++)
            {
                var p = 1 / (1 + MathF.Exp(-FloatRows.Dot(rows[trial], weights)));
                var weight = 0.5f / (second[trial] ? share : 1 - share);
                (errors[trial], curvatures[trial]) = (weight * ((second[trial] ? 1 : 0) - p), weight * p * (1 - p));
            }

            var slope = new float[weights.Length];
            rows.AddRows(slope, errors);
            FloatRows.AddScaled(slope, -Ridge, weights);
            var size = FloatRows.Dot(slope, slope);
            first = step == 0 ? size : first;
            if (size <= Tolerance * first)
            {
                return;
            }

            Advance(slope, curvatures);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(float[] left, float[] curvatures)
    {
        float[] direction = [.. left],
            image = new float[left.Length],
            along = new float[curvatures.Length];
        var size = FloatRows.Dot(left, left);
        var enough = InnerTolerance * size;
        for (var step = 0; step < MostInnerSteps && size > enough; step++)
        {
            for (var trial = 0; trial < along.Length; trial++)
            {
                along[trial] = curvatures[trial] * FloatRows.Dot(rows[trial], direction);
            }

            Array.Clear(image);
            rows.AddRows(image, along);
            FloatRows.AddScaled(image, Ridge, direction);
            var length = size / FloatRows.Dot(direction, image);
            FloatRows.AddScaled(weights, length, direction);
            FloatRows.AddScaled(left, -length, image);
            var next = FloatRows.Dot(left, left);
            FloatRows.Scale(direction, next / size);
            FloatRows.AddScaled(direction, 1, left);
            size = next;
        }
    }
}
