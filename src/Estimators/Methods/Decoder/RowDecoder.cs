using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// A bin's log-odds are the last row, plus each unit's row times its response, plus the response's codes times the rows
/// that follow the units'.
/// </summary>
internal sealed class RowDecoder(FloatRows rows, params ResponseCode[] codes) : IDecoder
{
    private FloatRows Rows => rows;

    private ResponseCode[] Codes => codes;

    /// <summary>The exact decoder of units that are independent given the stimulus.</summary>
    public static RowDecoder Independent(Templates templates)
    {
        var rows = new FloatRows(templates.LogOdds.Rows + 1, templates.LogOdds.Columns);
        templates.LogOdds.All.CopyTo(rows.All);
        templates.Silence.CopyTo(rows[rows.Rows - 1]);
        return new(rows);
    }

    /// <summary>One whose log-odds are the weighted sum of these, at the cost of one.</summary>
    public static RowDecoder Sum(IReadOnlyList<(RowDecoder Decoder, float Weight)> parts, int units)
    {
        ResponseCode[] codes = [.. parts.SelectMany(part => part.Decoder.Codes)];
        var sum = new FloatRows(units + codes.Length * ResponseCode.Size + 1, parts[0].Decoder.Rows.Columns);
        var next = units;
        foreach (var (part, weight) in parts)
        {
            for (var row = 0; row < units + part.Codes.Length * ResponseCode.Size; row++)
            {
                FloatRows.AddScaled(sum[row < units ? row : next++], weight, part.Rows[row]);
            }

            FloatRows.AddScaled(sum[sum.Rows - 1], weight, part.Rows[part.Rows.Rows - 1]);
        }

        return new(sum, codes);
    }

    [SkipLocalsInit]
    public void LogOdds(Response fired, Span<float> row) => LogOdds(fired, row, stackalloc float[ResponseCode.Width]);

    /// <summary>Also leaves the last code's layers in <paramref name="layers"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization), SkipLocalsInit]
    public void LogOdds(Response fired, Span<float> row, Span<float> layers)
    {
        if (codes.Length == 0)
        {
            rows.SumRows(row, rows[rows.Rows - 1], fired.Sizes, fired.Units);
            return;
        }

        Span<int> picked = stackalloc int[fired.Length + codes.Length * ResponseCode.Size];
        Span<float> weights = stackalloc float[picked.Length];
        fired.Units.CopyTo(picked);
        fired.Sizes.CopyTo(weights);
        var at = fired.Length;
        foreach (var code in codes)
        {
            code.Forward(fired, layers);
            for (var k = 0; k < ResponseCode.Size; k++, at++)
            {
                (picked[at], weights[at]) = (rows.Rows - 1 - picked.Length + at, layers[k]);
            }
        }

        rows.SumRows(row, rows[rows.Rows - 1], weights, picked);
    }

    /// <summary>As it is now, whatever is learnt later.</summary>
    public RowDecoder Copy() => new(rows.Copy(), Array.ConvertAll(codes, code => code.Copy()));
}
