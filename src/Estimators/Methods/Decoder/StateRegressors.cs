using System.Numerics;
using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// What the change of a unit's log-odds in a hidden state may follow: a constant and the features of the bin, which
/// can move its tuning, and ramps of its own log-odds, which can scale, sharpen or erase it.
/// </summary>
internal sealed class StateRegressors
{
    private readonly float[] means;

    public StateRegressors(Network independent, FloatRows features)
    {
        (Independent, means, var bins) = (independent, independent.Fields.Means(), features.Columns);
        Shared = new(1 + Math.Min(Components, bins - 1), bins);
        Shared[0][..bins].Fill(1);
        features.All[..((Shared.Rows - 1) * Shared.Stride)].CopyTo(Shared.All[Shared.Stride..]);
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

    public Network Independent { get; }

    /// <summary>[regressor][bin]: those that all units share.</summary>
    public FloatRows Shared { get; }

    /// <summary>Of each pair of <see cref="Shared"/>, as a packed lower triangle.</summary>
    public FloatRows Products { get; }

    public int Count => Shared.Rows + OwnCount;

    /// <summary>Fills [ramp][bin] for one unit. Each is zero at the unit's mean.</summary>
    public void Own(int unit, FloatRows ramps)
    {
        var field = FloatRows.Vectors(Independent.Fields[unit]);
        for (var k = 0; k < OwnCount; k++)
        {
            var knot = Knots[k] + (Independent.Law.IsPoisson ? HigherForCounts : 0);
            var ramp = FloatRows.Vectors(ramps[k]);
            for (var v = 0; v < ramp.Length; v++)
            {
                ramp[v] = Vector.MaxNative(field[v], new(knot)) - new Vector<float>(Math.Max(means[unit], knot));
            }
        }
    }

    /// <summary>Fills in one unit's log-odds under these weights, given its ramps.</summary>
    public void Predict(int unit, double[] weights, FloatRows ramps, Span<float> row)
    {
        var single = Array.ConvertAll(weights, weight => (float)weight);
        Shared.SumRows(row, Independent.Fields[unit], single.AsSpan(0, Shared.Rows), default);
        ramps.AddRows(row, single.AsSpan(Shared.Rows));
        foreach (ref var vector in FloatRows.Vectors(row))
        {
            vector = FiringLaw.Limit(vector);
        }
    }

    /// <summary>The independent units of a state, from [unit][regressor].</summary>
    public Network State(double[][] weights)
    {
        FloatRows fields = new(weights.Length, Shared.Columns),
            ramps = new(OwnCount, Shared.Columns);
        for (var unit = 0; unit < weights.Length; unit++)
        {
            Own(unit, ramps);
            Predict(unit, weights[unit], ramps, fields[unit]);
        }

        return new(fields, Independent.Law);
    }
}
