using System.Numerics;
using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Trainable numbers with a Gaussian prior about the values they start from, and what Adam (Kingma and Ba) keeps for
/// them.
/// </summary>
/// <param name="rows">How many rows.</param>
/// <param name="columns">How many columns.</param>
/// <param name="kind">About how far each moves in one full step, and one over the prior's variance.</param>
internal sealed class Weights(int rows, int columns, (float Step, float Precision) kind)
{
    // Keeps a weight that has had no gradient from dividing by zero.
    private const float Tiny = 1e-12f;

    private readonly FloatRows mean = new(rows, columns);
    private readonly FloatRows square = new(rows, columns);
    private readonly FloatRows start = new(rows, columns);
    private int steps;

    public FloatRows Values { get; } = new(rows, columns);

    /// <summary>Of the loss summed over one batch.</summary>
    public FloatRows Gradient { get; } = new(rows, columns);

    /// <summary>Moves against the gradient, and clears it.</summary>
    /// <param name="pace">The share of a full step.</param>
    /// <param name="batchShare">The batch's share of the training trials, and so of the prior.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Step(float pace, float batchShare)
    {
        if (steps == 0)
        {
            Values.All.CopyTo(start.All);
        }

        var origin = FloatRows.Vectors(start.All);
        var unbias = 1 / (1 - MathF.Pow(SquareMemory, ++steps));
        Span<Vector<float>> w = FloatRows.Vectors(Values.All),
            g = FloatRows.Vectors(Gradient.All);
        Span<Vector<float>> m = FloatRows.Vectors(mean.All),
            s = FloatRows.Vectors(square.All);
        for (var i = 0; i < w.Length; i++)
        {
            var gradient = g[i] + (w[i] - origin[i]) * (kind.Precision * batchShare);
            m[i] += (gradient - m[i]) * (1 - MeanMemory);
            s[i] += (gradient * gradient - s[i]) * (1 - SquareMemory);
            w[i] -= m[i] * (kind.Step * pace) / Vector.SquareRoot(s[i] * unbias + new Vector<float>(Tiny));
            g[i] = default;
        }
    }
}
