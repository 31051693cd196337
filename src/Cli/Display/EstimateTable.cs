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

    public static Table Render(IEnumerable<V1.Estimate> estimates, Context context)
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
            foreach (var (index, cells) in Rows(estimate, context).Index())
            {
                table.AddRow([new Text(index == 0 ? DataUsed(estimate, context) : ""), .. cells]);
            }
        }

        return table;
    }

    private static IEnumerable<Text[]> Rows(V1.Estimate estimate, Context context)
    {
        if (estimate.Answer is { } answer)
        {
            var values = new V1.MethodEstimate { Information = answer.Information, NoiseSynergy = answer.NoiseSynergy };
            yield return Row($"answer\n({answer.Method})", values, estimate, new(decoration: Decoration.Bold));
        }

        if (context.Counts)
        {
            if (estimate.Answer is null)
            {
                yield return Row("answer", null, estimate, Style.Plain);
            }

            yield break;
        }

        var (verdict, color) = estimate.Verdict switch
        {
            V1.Verdict.Holds => ("HOLDS", Color.Green),
            V1.Verdict.OutOfRange => ("OUT_OF_RANGE", Color.Red),
            V1.Verdict.TooFewRepeats => ("TOO_FEW_REPEATS", Color.Yellow),
            _ => ("UNCHECKED", Color.Yellow),
        };
        yield return Row($"resummed\n{verdict}", estimate.Resummed, estimate, new(color));

        var others = context.EveryMethod || estimate.Answer is null ? ~Methods.Resummed : Methods.None;
        foreach (var method in MethodTable.Measuring.In(others))
        {
            if (estimate.ValuesOf(method) is { } values)
            {
                yield return Row(method.Name(), values, estimate, Style.Plain);
            }
        }
    }

    private static string DataUsed(V1.Estimate estimate, Context context)
    {
        var stimulus =
            estimate.Stimulus.Length > 0 ? estimate.Stimulus
            : context.OfTrials ? Invariant($"{estimate.Stimuli} stimuli")
            : "all stimuli";
        var repeats = context.OfTrials
            ? Invariant($"{estimate.Trials} trials")
            : Invariant($"{estimate.Repeats} repeats");
        string[] parts =
        [
            estimate.Population,
            context.Stimuli == 1 ? "" : stimulus,
            Invariant(
                $"{estimate.Units / estimate.History} unit{(estimate.Units == estimate.History ? "" : "s")}\n{repeats}"
            ),
        ];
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

    /// <param name="Stimuli">How many the experiment has.</param>
    /// <param name="OfTrials">They are many or brief, so data is counted in trials.</param>
    /// <param name="Counts">Responses are counts, which only the decoder takes.</param>
    /// <param name="EveryMethod">The other methods have rows even if there is an answer.</param>
    public sealed record Context(int Stimuli, bool OfTrials, bool Counts, bool EveryMethod);
}
