using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>Reads a folder with a text file of spike times for each unit, named after it.</summary>
internal static partial class UnitFolder
{
    public static void Read(string folder, ReadOptions options, SpikeFile file)
    {
        file.Format = "text, a file for each unit";
        string[] others =
        [
            .. new[] { options.Peek.Onsets, options.Peek.Positions }.OfType<string>().Select(Path.GetFullPath),
        ];
        var isUnit = Directory
            .GetFiles(folder)
            .Where(path => !others.Contains(Path.GetFullPath(path)) && !Path.GetFileName(path).StartsWith('.'))
            .Order(Names.Order)
            .ToLookup(path => UnitFile().IsMatch(Path.GetFileName(path)));
        var quiet = options with { Progress = (_, _) => { } };
        TextTable[] tables =
        [
            .. isUnit[true].Take(Limits.Units + 1).Select(path => new TextTable(path, quiet, file.Notes)),
        ];
        if (tables.Length == 0 || Array.Find(tables, table => table.Layout.Width > 1) is not null)
        {
            throw Refuse.Invalid(
                $"'{folder}' is not a folder of a sorter or a rig that is known, nor one with a single column of "
                    + $"times in a text file for each unit. Give the file that has the spikes."
            );
        }

        if (isUnit[false].Any())
        {
            file.Notes.Note(
                $"These files are not taken as units: "
                    + $"{Names.List(isUnit[false].Select(path => Path.GetFileName(path)))}."
            );
        }

        Names.CheckDistinct(tables.Select(table => TextFile.Stem(table.Path)), $"The folder '{folder}'");
        var headed = tables.Select(table => ColumnHeading.Find(table.Layout).FirstOrDefault()?.Unit).OfType<TimeUnit>();
        var unit = options.TimeUnit ?? (headed.Distinct().ToArray() is [var shared] ? shared : null);
        var sampled = tables.Sum(table => table.Layout.Sample.Count);
        var wholeNumbers = sampled >= ReadingNotes.ManyTimes && !tables.Any(table => table.HasFractions(0));
        var what = $"The spike times in '{folder}'";
        var scale = file.Notes.Scale(what, unit, "--time-unit", () => options.SampleRate, wholeNumbers);
        foreach (var (index, table) in tables.Index())
        {
            file.Unit(TextFile.Stem(table.Path));
            new SpikeRows(new TextSpikes(table, 1, scale), [new("", Role.Time, null)], quiet, file).Read();
            options.Progress(index, tables.Length);
        }
    }

    [GeneratedRegex(
        @"^(?!.*(onset|trigger|frame|position|readme|licen[sc]e)).*\.(txt|csv|tsv|dat|asc)(\.gz)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex UnitFile();
}
