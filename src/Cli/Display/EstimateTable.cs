using System.Globalization;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Grpc;
using Spectre.Console;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Display;

/// <summary>Each estimate's answer, and under it the resummed values with their verdict. It fits 80 columns.</summary>
internal static class EstimateTable
{
    private const string Plain = "0.00";
    private const string Signed = "+0.00;-0.00;0.00";

    /// <summary>The other methods have rows if there is no answer, or for <paramref name="everyMethod"/>.</summary>
    public static Table Render(IEnumerable<V1.Estimate> estimates, int stimuli, bool everyMethod)
    {
        var table = new Table()
            .Border(TableBorder.Rounded)
            .AddColumns("Data", "Method", "Information\nbit/s (95%)", "per\nunit", "Noise synergy\nbit/s (95%)");

        // A long name gives way, so that numbers are not broken across lines.
        foreach (var column in table.Columns.Skip(1))
        {
            column.NoWrap();
        }

        foreach (var estimate in estimates)
        {
            foreach (var (index, cells) in Rows(estimate, everyMethod).Index())
            {
                table.AddRow([new Text(index == 0 ? DataUsed(estimate, stimuli) : ""), .. cells]);
            }
        }

        return table;
    }

    private static IEnumerable<Text[]> Rows(V1.Estimate estimate, bool everyMethod)
    {
        if (estimate.Answer is { } answer)
        {
            var values = new V1.MethodEstimate { Information = answer.Information, NoiseSynergy = answer.NoiseSynergy };
            yield return Row($"answer\n({answer.Method})", values, estimate, new(decoration: Decoration.Bold));
        }

        var (verdict, color) = estimate.Verdict switch
        {
            V1.Verdict.Holds => ("HOLDS", Color.Green),
            V1.Verdict.OutOfRange => ("OUT_OF_RANGE", Color.Red),
            V1.Verdict.TooFewRepeats => ("TOO_FEW_REPEATS", Color.Yellow),
            _ => ("UNCHECKED", Color.Yellow),
        };
        yield return Row($"resummed\n{verdict}", estimate.Resummed, estimate, new(color));

        var others = everyMethod || estimate.Answer is null ? ~Methods.Resummed : Methods.None;
        foreach (var method in MethodTable.Measuring.In(others))
        {
            if (estimate.ValuesOf(method) is { } values)
            {
                yield return Row(method.Name(), values, estimate, Style.Plain);
            }
        }
    }

    private static string DataUsed(V1.Estimate estimate, int stimuli)
    {
        var stimulus = estimate.Stimulus.Length > 0 ? estimate.Stimulus : "all stimuli";
        var size = Invariant($"{estimate.Units / estimate.History} units\n{estimate.Repeats} repeats");
        string[] parts = [estimate.Population, stimuli == 1 ? "" : stimulus, size];
        return string.Join(", ", parts.Where(part => part.Length > 0));
    }

    private static Text[] Row(string name, V1.MethodEstimate? values, V1.Estimate of, Style style)
    {
        string[] cells = values is null
            ? [name, "-", "-", "-"]
            :
            [
                name,
                Rate(values.Information, of.BinSeconds, Plain),
                Invariant($"{values.Information.Value / of.BinSeconds / of.Units * of.History:0.00}"),
                Rate(values.NoiseSynergy, of.BinSeconds, Signed),
            ];
        return [.. cells.Select(cell => new Text(cell, style))];
    }

    // An interval is given by its ends, since it need not be symmetric.
    private static string Rate(V1.Measurement value, double seconds, string format)
    {
        string Show(double bits) => (bits / seconds).ToString(format, CultureInfo.InvariantCulture);
        return Show(value.Value) + (value.HasHigh ? $"\n{Show(value.Low)} to {Show(value.High)}" : "");
    }
}
