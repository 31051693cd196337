using NoiseSynergy.Estimators.Diagnostics;
using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Display;

/// <summary>
/// Details as tables, in bits per second. Synergies are the chain's, since these estimates have no answer, and no
/// decoder to check the resummed ones by.
/// </summary>
internal static class DetailsView
{
    private const int PairsShown = 20;

    public static IRenderable Render(V1.Details details)
    {
        Table[] tables =
        [
            Units(details),
            StrongestPairs(details),
            Distance(details),
            Groups(details),
            History(details),
            Breakdown(details),
        ];
        return new Rows([.. tables.Where(table => table.Rows.Count > 0), .. details.Saturation.SelectMany(Saturation)]);
    }

    private static Table Units(V1.Details details)
    {
        var rows = details.Units.Select(unit => Row(unit.Name, unit.Rate, unit.Information / details.BinSeconds));
        return Table(["Unit", "Rate (Hz)", "Information (bit/s)"], rows);
    }

    private static Table StrongestPairs(V1.Details details)
    {
        var (pairs, seconds) = (details.Pairs ?? new(), details.BinSeconds);
        Text[] PairRow(int i, int j)
        {
            var at = PairStatistics.Index(i, j);
            double[] rho = [pairs.StimulusCorrelation[at], pairs.NoiseCorrelation[at], pairs.TotalCorrelation[at]];
            double[] synergy =
                pairs.SignRule.Count == 0 ? [] : [pairs.SignRule[at] / seconds, pairs.Quadratic[at] / seconds];
            return Row($"{details.Units[j].Name}, {details.Units[i].Name}", [.. rho, .. synergy]);
        }

        var rows =
            from i in Enumerable.Range(0, details.Pairs is null ? 0 : details.Units.Count)
            from j in Enumerable.Range(0, i)
            orderby Math.Abs(pairs.NoisePart[PairStatistics.Index(i, j)]) descending
            select PairRow(i, j);
        string[] headings =
        [
            "Most correlated pairs",
            "rho^s",
            "rho^n",
            "rho^tot",
            "Sign rule (bit/s)",
            "Quadratic (bit/s)",
        ];
        return Table(pairs.SignRule.Count == 0 ? headings[..^2] : headings, rows.Take(PairsShown));
    }

    private static Table Distance(V1.Details details)
    {
        static Text[] BandRow(V1.DistanceBand band) =>
            Row(Invariant($"{band.Distance:0.##}"), band.StimulusCorrelation, band.NoiseCorrelation);
        return Table(["Distance", "rho^s", "rho^n"], details.Distance.Select(BandRow));
    }

    private static Table Groups(V1.Details details)
    {
        var sizes = details.Groups.GroupBy(group => group.Units.Count, group => Synergy(group.Estimate));
        var rows = sizes.Select(size => Row(Invariant($"{size.Key}"), size.Average()));
        return Table(["Group size", "Mean chain synergy (bit/s)"], rows);
    }

    private static Table History(V1.Details details)
    {
        var windows = details.History.Take(1).SelectMany(history => history.Windows);
        var lengths = windows.Select(window => Invariant($"{1000 * window.BinSeconds:0.##} ms"));
        var rows = details.History.Select(history => Row(history.Unit, [.. history.Windows.Select(Synergy)]));
        return Table(["Chain synergy (bit/s) of unit", .. lengths], rows);
    }

    private static Table Breakdown(V1.Details details)
    {
        Text[] GroupRow(V1.Breakdown of)
        {
            double[] terms =
            [
                of.Linear,
                of.SignalSimilarity,
                of.StimulusIndependentCorrelation,
                of.StimulusDependentCorrelation,
                of.Information,
            ];
            var merged = of.Levels > 0 ? Invariant($" (in {of.Levels} levels)") : "";
            return Row(string.Join(", ", of.Units) + merged, [.. terms.Select(bits => bits / details.BinSeconds)]);
        }

        return Table(
            [
                "Breakdown (bit/s)",
                "Linear",
                "Signal\nsimilarity",
                "Constant\ncorrelation",
                "Changing\ncorrelation",
                "Sum",
            ],
            details.Breakdown.Select(GroupRow)
        );
    }

    private static IRenderable[] Saturation(V1.Saturation of)
    {
        static string Show(V1.Measurement value) => TrialsView.Interval(value, "0.00", " (") + ")";
        var quantity = of.Pair is { } pair
            ? $"d'² of {pair.First} against {pair.Second}"
            : "Information in bits per bin";
        var rows = of.Points.Select(
            Text[] (point) => [new(Invariant($"{point.Units}")), new(Show(point.Real)), new(Show(point.Shuffled))]
        );
        return [new Text($"{quantity}. {of.Summary}"), Table(["Units", "Real (95%)", "Shuffled (95%)"], rows)];
    }

    private static double Synergy(V1.Estimate estimate) => estimate.Chain.NoiseSynergy.Value / estimate.BinSeconds;

    private static Text[] Row(string name, params double[] values) =>
        [new(name), .. values.Select(value => new Text(Invariant($"{value:0.000}")))];

    private static Table Table(string[] headings, IEnumerable<Text[]> rows)
    {
        var empty = new Table().Border(TableBorder.Rounded).AddColumns(headings);
        return rows.Aggregate(empty, (table, row) => table.AddRow(row));
    }
}
