using System.IO.Compression;
using System.Text.Json;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Reports.Views;

namespace NoiseSynergy.Reports.Export;

/// <summary>
/// A ZIP file of the results: tables as CSV and matrices as .npy, in bits per bin. docs/dashboard.md lists them.
/// </summary>
internal static class Archive
{
    private static readonly string[] EstimateColumns =
    [
        "units",
        "bins",
        "repeats",
        "bin_seconds",
        "verdict",
        .. from method in new[] { "resummed", "chain", "direct" }
        from quantity in new[] { "information", "synergy" }
        from end in new[] { "", "_low", "_high" }
        select $"{method}_{quantity}{end}",
    ];

    public static void Write(Results results, Stream output)
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        void Table(string name, string[] columns, IEnumerable<object?[]> rows)
        {
            using var stream = zip.CreateEntry(name + ".csv", CompressionLevel.Fastest).Open();
            Csv.Write(stream, rows.Prepend(columns));
        }

        var (update, details, width) = (results.Update, results.Details, results.Details.Selection.BinSeconds);
        Table(
            "estimates",
            ["population", "stimulus", .. EstimateColumns, "reason"],
            update.Estimates.Select(of =>
                Row([of.Population, of.Stimulus], of.Estimate, of.BinSeconds, of.Estimate.Reason)
            )
        );
        Table(
            "trend",
            ["population", "stimulus", "last_repeat", .. EstimateColumns],
            update.Estimates.SelectMany(of =>
                of.Trend.Select(point =>
                    Row([of.Population, of.Stimulus, point.LastRepeat], point.Estimate, of.BinSeconds)
                )
            )
        );
        Table(
            "warnings",
            ["code", "message"],
            update.Warnings.Select(warning => new object?[] { warning.Code, warning.Message })
        );
        Table("notes", ["time", "text"], update.Notes.Select(note => new object?[] { note.Time, note.Text }));
        Table(
            "units",
            ["unit", "rate_hz", "information"],
            details.Units.Select(unit => new object?[] { unit.Name, unit.Rate, unit.Information })
        );
        Table(
            "distance",
            ["distance", "pairs", "stimulus_correlation", "noise_correlation"],
            details.Distance.Select(band => new object?[] { band.Distance, band.Pairs, band.Stimulus, band.Noise })
        );
        Table(
            "groups",
            ["members", .. EstimateColumns],
            details.Groups.Select(group => Row([string.Join("; ", group.Units)], group.Estimate, width))
        );
        Table(
            "history",
            ["unit", .. EstimateColumns],
            details.History.SelectMany(history =>
                history.Windows.Select(window => Row([history.Unit], window.Estimate, window.Length * width))
            )
        );
        foreach (var (name, values, diagonal) in Matrices(details.Pairs))
        {
            using var stream = zip.CreateEntry(name + ".npy", CompressionLevel.Fastest).Open();
            NpyWriter.WriteSquare(stream, details.Units.Count, (i, j) =>
                i == j ? diagonal : values[PairStatistics.Index(i, j)]
            );
        }

        using var settings = zip.CreateEntry("settings.json").Open();
        JsonSerializer.Serialize(
            settings,
            new
            {
                Assets.Version,
                update.Experiment,
                details.Selection.Population,
                details.Selection.Stimulus,
                update.Analysis,
            },
            PageJson.Options
        );
    }

    private static (string Name, float[] Values, float Diagonal)[] Matrices(PairStatistics? pairs) =>
        pairs is null
            ? []
            :
            [
                ("total_correlation", pairs.Total, 1),
                ("stimulus_correlation", pairs.Stimulus, 1),
                ("noise_correlation", pairs.Noise, 1),
                ("stimulus_part", pairs.StimulusPart, 0),
                ("noise_part", pairs.NoisePart, 0),
                ("sign_rule", pairs.SignRule, 0),
                ("quadratic", pairs.Quadratic, 0),
            ];

    private static object?[] Row(object?[] before, Estimate estimate, double binSeconds, params object?[] after) =>
        [
            .. before,
            estimate.Units,
            estimate.Bins,
            estimate.Repeats,
            binSeconds,
            JsonNamingPolicy.SnakeCaseUpper.ConvertName(estimate.Verdict.ToString()),
            .. new[] { estimate.Resummed, estimate.Chain, estimate.Direct }
                .SelectMany(method => new[] { method?.Information, method?.NoiseSynergy })
                .SelectMany(value => new object?[] { value?.Value, value?.Low, value?.High }),
            .. after,
        ];
}
