using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Text;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Folders;

/// <summary>Reads a folder with a text file of spike times for each unit, named after it.</summary>
internal static partial class UnitFolder
{
    public static void Read(string folder, ReadOptions options, SpikeFile file)
    {
        file.Format = "text, a file for each unit";
        string[] others = [.. new[] { options.Onsets, options.Positions }.OfType<string>().Select(Path.GetFullPath)];
        var isUnit = Directory
            .GetFiles(folder)
            .Where(path => !others.Contains(Path.GetFullPath(path)) && !Path.GetFileName(path).StartsWith('.'))
            .Order(Names.Order)
            .ToLookup(path => UnitFile().IsMatch(Path.GetFileName(path)));
        var quiet = options with { Progress = (_, _) => { } };
        TextTable[] tables =
        [
            .. isUnit[true].Take(Limits.Units + 1).Select(path => new TextTable(path, quiet, file.Findings)),
        ];
        if (tables.Length == 0 || Array.Find(tables, table => table.Layout.Width > 1) is not null)
        {
            throw Refuse.Invalid(
                $"'{folder}' is not a Kilosort, Phy or Open Ephys folder, nor one with a single column of "
                    + $"times in a text file for each unit. Give the file that has the spikes."
            );
        }

        if (isUnit[false].Any())
        {
            file.Findings.Note(
                $"These files are not taken as units: "
                    + $"{Names.List(isUnit[false].Select(path => Path.GetFileName(path)))}."
            );
        }

        Names.CheckDistinct(
            tables.Select(table => Path.GetFileNameWithoutExtension(table.Path)),
            $"The folder '{folder}'"
        );
        var unit = options.TimeUnit
            ?? (
                tables
                    .Select(table => Heading.Find(table.Layout).FirstOrDefault()?.Unit)
                    .OfType<TimeUnit>()
                    .Distinct()
                    .ToArray()
                    is [var shared]
                    ? shared
                    : null
            );
        var scale = file.Findings.Scale(
            $"The spike times in '{folder}'",
            unit,
            "--time-unit",
            options.SampleRate,
            tables.Sum(table => table.Layout.Sample.Count) >= 20 && !tables.Any(table => table.HasFractions(0))
        );
        foreach (var (index, table) in tables.Index())
        {
            file.Unit(Path.GetFileNameWithoutExtension(table.Path));
            SpikeRows.Read(table, [Role.Time], scale, quiet, file);
            options.Progress(index, tables.Length);
        }
    }

    [GeneratedRegex(
        @"^(?!.*(onset|trigger|frame|position|readme|licen[sc]e)).*\.(txt|csv|tsv|dat|asc)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex UnitFile();
}
