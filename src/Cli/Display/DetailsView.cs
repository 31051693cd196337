using Spectre.Console;
using Spectre.Console.Rendering;
using static System.FormattableString;

namespace NoiseSynergy.Cli.Display;

/// <summary>
/// Details as tables, in bits per second. Synergies are the chain's, since these estimates have no intervals to check
/// the resummed ones by.
/// </summary>
internal static class DetailsView
{
    private const int PairsShown = 20;

    public static IRenderable Render(V1.Details details)
    {
        static double Synergy(V1.Estimate estimate) => estimate.Chain.NoiseSynergy.Value / estimate.BinSeconds;
        return new Rows([
            .. Table(
                ["Unit", "Rate (Hz)", "Information (bit/s)"],
                details.Units.Select(unit => Row(unit.Name, unit.Rate, unit.Information / details.BinSeconds))
            ),
            .. Table(
                ["Most correlated pairs", "rho^s", "rho^n", "rho^tot", "Sign rule (bit/s)", "Quadratic (bit/s)"],
                StrongestPairs(details)
            ),
            .. Table(
                ["Distance", "rho^s", "rho^n"],
                details.Distance.Select(band =>
                    Row(Invariant($"{band.Distance:0.##}"), band.StimulusCorrelation, band.NoiseCorrelation)
                )
            ),
            .. Table(
                ["Group size", "Mean chain synergy (bit/s)"],
                details
                    .Groups.GroupBy(group => group.Units.Count, group => Synergy(group.Estimate))
                    .Select(size => Row(Invariant($"{size.Key}"), size.Average()))
            ),
            .. Table(
                [
                    "Chain synergy (bit/s) of unit",
                    .. details
                        .History.Take(1)
                        .SelectMany(history => history.Windows)
                        .Select(window => Invariant($"{1000 * window.BinSeconds:0.##} ms")),
                ],
                details.History.Select(history => Row(history.Unit, [.. history.Windows.Select(Synergy)]))
            ),
        ]);
    }

    private static IEnumerable<Text[]> StrongestPairs(V1.Details details) =>
        details.Pairs is not { } pairs
            ? []
            : Enumerable
                .Range(0, details.Units.Count)
                .SelectMany(i => Enumerable.Range(0, i).Select(j => (I: i, J: j)))
                .Index()
                .OrderByDescending(pair => Math.Abs(pairs.NoisePart[pair.Index]))
                .Take(PairsShown)
                .Select(pair =>
                    Row(
                        $"{details.Units[pair.Item.J].Name}, {details.Units[pair.Item.I].Name}",
                        pairs.StimulusCorrelation[pair.Index],
                        pairs.NoiseCorrelation[pair.Index],
                        pairs.TotalCorrelation[pair.Index],
                        pairs.SignRule[pair.Index] / details.BinSeconds,
                        pairs.Quadratic[pair.Index] / details.BinSeconds
                    )
                );

    private static Text[] Row(string name, params double[] values) =>
        [new(name), .. values.Select(value => new Text(Invariant($"{value:0.000}")))];

    private static IEnumerable<IRenderable> Table(string[] headings, IEnumerable<Text[]> rows)
    {
        var table = rows.Aggregate(new Table().Border(TableBorder.Rounded).AddColumns(headings), (built, row) =>
            built.AddRow(row)
        );
        return table.Rows.Count > 0 ? [table] : [];
    }
}
