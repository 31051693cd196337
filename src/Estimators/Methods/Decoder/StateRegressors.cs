using System.Numerics;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// What the change of a unit's log-odds in a hidden state may follow: a constant and the features of the bin, which
/// can move its tuning, and ramps of its own log-odds, which can scale, sharpen or erase it.
/// </summary>
internal sealed class StateRegressors
{
    // In log-odds. Most units fire in 2 to 30% of the repeats of a bin, and the first ramp is a straight line.
    private static readonly float[] Knots = [float.NegativeInfinity, -4, -3, -2, -1];

    // Counts are kept where bins are wide, and their usual means are this much higher.
    private const float HigherForCounts = 2.5f;

    public StateRegressors(Templates templates)
    {
        Templates = templates;
        var bins = templates.LogOdds.Columns;
        Shared = new(1 + Math.Min(Templates.Components, bins - 1), bins);
        Shared[0][..bins].Fill(1);
        templates.Features.All[..((Shared.Rows - 1) * Shared.Stride)].CopyTo(Shared.All[Shared.Stride..]);
        Products = new(GaussianBelief.At(Shared.Rows, 0), bins);
        for (var a = 0; a < Shared.Rows; a++)
        {
            for (var b = 0; b <= a; b++)
            {
                FloatRows.Multiply(Products[GaussianBelief.At(a, b)], Shared[a], Shared[b]);
            }
        }
    }

    public static int OwnCount => Knots.Length;

    public Templates Templates { get; }

    /// <summary>[regressor][bin]: those that all units share.</summary>
    public FloatRows Shared { get; }

    /// <summary>Of each pair of <see cref="Shared"/>, as a packed lower triangle.</summary>
    public FloatRows Products { get; }

    public int Count => Shared.Rows + OwnCount;

    /// <summary>Fills [ramp][bin] for one unit.</summary>
    public void Own(int unit, FloatRows ramps)
    {
        var centred = FloatRows.Vectors(Templates.LogOdds[unit]);
        for (var k = 0; k < OwnCount; k++)
        {
            var knot = Knots[k] + (Templates.Law.IsPoisson ? HigherForCounts : 0) - Templates.MeanLogOdds[unit];
            var ramp = FloatRows.Vectors(ramps[k]);
            for (var v = 0; v < ramp.Length; v++)
            {
                ramp[v] = Vector.MaxNative(centred[v], new(knot)) - new Vector<float>(Math.Max(0, knot));
            }
        }
    }
}
