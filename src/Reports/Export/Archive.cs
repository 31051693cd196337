using System.IO.Compression;
using System.Text.Json;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Reports.Views;
using NoiseSynergy.Streaming.Evaluation.Details;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Reports.Export;

/// <summary>
/// A ZIP file of the results: tables as CSV and matrices as .npy, in bits per bin. docs/dashboard.md lists them.
/// </summary>
internal static class Archive
{
    public static void Write(Results results, Stream output)
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        var (update, details) = (results.Update, results.Details);
        WriteUpdate(zip, update);
        WriteDetails(zip, details);
        foreach (
            var (name, rows) in TrialTables
                .Of(update, details)
                .Concat(EpochTables.Of(update))
                .Where(table => table.Rows.Length > 1)
        )
        {
            WriteTable(zip, name, rows[0], rows.Skip(1));
        }
        foreach (
            var (name, values, diagonal) in Matrices(details.Pairs)
                .Where(matrix => matrix.Values.Length == details.Pairs!.Total.Length)
        )
        {
            using var stream = zip.CreateEntry(name + ".npy", CompressionLevel.Fastest).Open();
            NpyWriter.WriteSquare(stream, details.Units.Count, (i, j) =>
                i == j ? diagonal : values[PairStatistics.Index(i, j)]
            );
        }

        var settings = new
        {
            Assets.Version,
            update.Experiment,
            details.Selection.Population,
            details.Selection.Stimulus,
            update.Analysis,
            update.Stop,
            update.Analysis.Seed,
            SelfChecks = update
                .Estimates.Select(of => new { of.Population, Result = of.Answered()?.Estimate.Answer!.SelfCheck })
                .Where(of => of.Result is not null),
            Statuses = update.Statuses.ToDictionary(each => each.Key, each => each.Value.Name()),
        };
        using var json = zip.CreateEntry("settings.json").Open();
        JsonSerializer.Serialize(json, settings, PageJson.Options);
    }

    private static void WriteUpdate(ZipArchive zip, Update update)
    {
        // Under fast repeats the newest estimates are unchecked and have no answer.
        PopulationEstimate[] complete = [.. update.Estimates.Select(of => of.Checked() ?? of)];
        var estimates =
            from of in complete
            select Row(
                [of.Population, of.Stimulus],
                of.Estimate,
                of.BinSeconds,
                [
                    of.Estimate.Reason,
                    .. EstimateColumns.Last(of.Estimate),
                    of.Stimuli,
                    of.Trials,
                    .. EstimateColumns.Cells(of.Estimate.SlowSynergy, of.Estimate.FastSynergy),
                    of.Status.Name(),
                    .. EstimateColumns.Anytime(of.Estimate.Answer?.Anytime),
                ]
            );
        IEnumerable<object?[]> Curve(Func<PopulationEstimate, IEnumerable<TrendPoint>> points) =>
            from of in complete
            from point in points(of)
            select Row(
                [of.Population, of.Stimulus, point.LastRepeat],
                point.Estimate,
                of.BinSeconds,
                EstimateColumns.Last(point.Estimate)
            );
        var warnings = update.Warnings.Select(warning => Cells(warning.Code, warning.Message));
        var (first, last) = (EstimateColumns.FirstNames, EstimateColumns.LastNames);
        WriteTable(
            zip,
            "estimates",
            [
                "population",
                "stimulus",
                .. first,
                "reason",
                .. last,
                "stimuli",
                "trials",
                .. TrialTables.Ends("slow_synergy", "fast_synergy"),
                "status",
                .. EstimateColumns.AnytimeNames,
            ],
            estimates
        );
        object?[] ofCurves = ["population", "stimulus", "last_repeat", .. first, .. last];
        WriteTable(zip, "trend", ofCurves, Curve(of => of.Trend));
        WriteTable(zip, "sliding", ofCurves, Curve(of => of.Sliding));
        WriteTable(zip, "warnings", ["code", "message"], warnings);
        WriteTable(zip, "notes", ["time", "text"], update.Notes.Select(note => Cells(note.Time, note.Text)));
    }

    private static void WriteDetails(ZipArchive zip, PopulationDetails details)
    {
        var width = details.Selection.BinSeconds;
        var units = details.Units.Select(unit => Cells(unit.Name, unit.Rate, unit.Information));
        var bands = details.Distance.Select(band => Cells(band.Distance, band.Pairs, band.Stimulus, band.Noise));
        var groups = details.Groups.Select(group => Row([string.Join("; ", group.Units)], group.Estimate, width));
        var windows =
            from history in details.History
            from window in history.Windows
            select Row([history.Unit], window.Estimate, window.Length * width);
        WriteTable(zip, "units", ["unit", "rate_hz", "information"], units);
        WriteTable(zip, "distance", ["distance", "pairs", "stimulus_correlation", "noise_correlation"], bands);
        WriteTable(zip, "groups", ["members", .. EstimateColumns.FirstNames], groups);
        WriteTable(zip, "history", ["unit", .. EstimateColumns.FirstNames], windows);
    }

    private static void WriteTable(ZipArchive zip, string name, object?[] columns, IEnumerable<object?[]> rows)
    {
        using var stream = zip.CreateEntry(name + ".csv", CompressionLevel.Fastest).Open();
        Csv.Write(stream, rows.Prepend(columns));
    }

    private static object?[] Cells(params object?[] cells) => cells;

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
        [.. before, .. EstimateColumns.First(estimate, binSeconds), .. after];
}
