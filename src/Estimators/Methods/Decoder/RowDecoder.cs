using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// A bin's log-odds are the last row, plus each unit's row times its response, plus the response's code times the rows
/// that follow the units'.
/// </summary>
internal sealed class RowDecoder(FloatRows rows, ResponseCode? code = null) : IDecoder
{
    /// <summary>The exact decoder of units that are independent given the stimulus.</summary>
    public static RowDecoder Independent(Templates templates)
    {
        var rows = new FloatRows(templates.LogOdds.Rows + 1, templates.LogOdds.Columns);
        templates.LogOdds.All.CopyTo(rows.All);
        templates.Silence.CopyTo(rows[rows.Rows - 1]);
        return new(rows);
    }

    public void LogOdds(Response fired, Span<float> row) => LogOdds(fired, row, stackalloc float[ResponseCode.Width]);

    /// <summary>Also leaves the code's layers in <paramref name="layers"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LogOdds(Response fired, Span<float> row, Span<float> layers)
    {
        var size = code is null ? 0 : ResponseCode.Size;
        Span<int> picked = stackalloc int[fired.Length + size];
        Span<float> weights = stackalloc float[picked.Length];
        fired.Units.CopyTo(picked);
        fired.Sizes.CopyTo(weights);
        code?.Forward(fired, layers);
        for (var k = 0; k < size; k++)
        {
            (picked[fired.Length + k], weights[fired.Length + k]) = (rows.Rows - 1 - size + k, layers[k]);
        }

        rows[rows.Rows - 1].CopyTo(row);
        rows.AddRows(row, weights, picked);
    }

    /// <summary>As it is now, whatever is learnt later.</summary>
    public RowDecoder Copy() => new(rows.Copy(), code?.Copy());
}
