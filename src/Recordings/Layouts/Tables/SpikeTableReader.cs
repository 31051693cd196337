using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>
/// Reads spikes from text: decides whether a table has counts, a row for each spike or a column for each unit.
/// </summary>
internal static partial class SpikeTableReader
{
    private const string Advice =
        "Say what each column is with --columns, such as --columns unit,time or "
        + "channel,unit,trial,time (skip for others); or --columns per-unit.";

    public static void Read(string path, ReadOptions options, SpikeFile file)
    {
        var table = new TextTable(path, options, file.Notes);
        if (table.Layout.Sample.Count == 0)
        {
            throw Refuse.Invalid(
                $"'{path}' has no rows of numbers. A spike table has lines such as 'unit,time_s' and '3,1.104'."
            );
        }

        var headings = ColumnHeading.Find(table.Layout);
        if (CountColumns.Find(table, headings, options) is { } counts)
        {
            new CountRows(table, counts).Read(options, file);
        }
        else if (Roles(table, headings, options, file.Notes) is { } roles)
        {
            file.Format = "text, a row for each spike";
            var time = Array.IndexOf(roles, Role.Time);
            var unit = options.TimeUnit ?? headings.ElementAtOrDefault(time)?.Unit;
            var scale = Scale(table, [time], unit, options, file.Notes);

            // Where the user said what the columns are, no other is looked at.
            ColumnHeading[] named = options.Columns is { } given
                ? [.. given.Select(ColumnHeading.Of)]
                :
                [
                    .. roles.Select(
                        (role, column) =>
                            (
                                headings.ElementAtOrDefault(column)
                                ?? ColumnHeading.Of(FormattableString.Invariant($"{column + 1}"))
                            ) with
                            {
                                Role = role,
                            }
                    ),
                ];
            var unused = new SpikeRows(new TextSpikes(table, roles.Length, scale), named, options, file).Read();
            file.Notes.NoteUnused(
                "columns",
                path,
                unused.Where(name => name != "skip"),
                roles.Contains(Role.Trial) ? StimulusColumns.Advice : ""
            );
        }
        else
        {
            file.Format = "text, a column for each unit";
            ReadColumns(table, headings, options, file);
        }
    }

    private static TimeScale Scale(
        TextTable table,
        IEnumerable<int> columns,
        TimeUnit? unit,
        ReadOptions options,
        ReadingNotes notes
    ) =>
        notes.Scale(
            $"The spike times in '{table.Path}'",
            unit,
            "--time-unit",
            () => options.SampleRate,
            table.Layout.Sample.Count >= ReadingNotes.ManyTimes && !columns.Any(table.HasFractions)
        );

    /// <summary>What each column is, or null if each is a unit.</summary>
    private static Role[]? Roles(TextTable table, ColumnHeading[] headings, ReadOptions options, ReadingNotes notes)
    {
        if (options.Columns is { } given)
        {
            return given is ["per-unit"] ? null : GivenRoles(given);
        }

        var width = table.Layout.Width;
        var columns = Enumerable.Range(0, width);
        bool[] fractional =
        [
            .. columns.Select(column => table.HasFractions(column) || !table.Layout.Column(column).Any()),
        ];
        Role[] named = [.. headings.Select(heading => heading.Role)];
        if (Array.IndexOf(named, Role.Time) is >= 0 and var time && !table.Layout.Column(time).Any())
        {
            throw Refuse.Invalid(
                $"The column '{Names.Excerpt(headings[time].Name)}' of '{table.Path}' is empty. "
                    + $"It should have the spike times."
            );
        }

        if (width == 1 && named is not [Role.Trial] && !(named is [Role.Unit or Role.Channel] && !fractional[0]))
        {
            return [Role.Time];
        }

        var oneTime = named.Count(role => role == Role.Time) == 1;
        var noneTwice = named.Where(role => role != Role.Other).CountBy(role => role).All(count => count.Value == 1);
        var namesUnits = headings.Any(heading => heading.Role is Role.Unit or Role.Channel || heading.IsUnitPart);
        if (oneTime && noneTwice && (namesUnits || named.Contains(Role.Trial)))
        {
            // Without a unit column, another that holds names or ids could be one under a name that is not known.
            return namesUnits || headings.All(heading => heading.IsKnown) ? named : throw Unclear(table, headings);
        }

        bool IsUnitOrMarker(int column)
        {
            var heading = headings.ElementAtOrDefault(column);
            return IsMarker(heading?.Name) || (fractional[column] && heading?.Role is not (Role.Time or Role.X));
        }

        if (columns.All(IsUnitOrMarker))
        {
            return null;
        }

        Role[] guess = fractional switch
        {
            _ when headings.Length > 0 => throw Unclear(table, headings),
            [false, true] => [Role.Unit, Role.Time],
            [true, false] => [Role.Time, Role.Unit],
            [false, false, true, ..] => [Role.Channel, Role.Unit, Role.Time, .. new Role[width - 3]],
            _ => throw Unclear(table, headings),
        };
        notes.Note(
            $"'{table.Path}' has no heading, and its columns are read as "
                + $"{string.Join(",", guess.Take(3)).ToLowerInvariant()}. If that is wrong, give --columns."
        );
        return guess;
    }

    /// <summary>Refuses a list that cannot be used.</summary>
    public static Role[] GivenRoles(IReadOnlyList<string> given)
    {
        Role[] roles = [.. given.Select(name => ColumnHeading.Of(name).Role)];
        var allKnown = given.All(name => ColumnHeading.Of(name).IsKnown || name == "skip");
        return allKnown && roles.Count(role => role == Role.Time) == 1
            ? roles
            : throw Refuse.Invalid(
                $"--columns is '{string.Join(',', given)}', but must name one time column. {Advice}"
            );
    }

    // NeuroExplorer exports its intervals and events beside the units.
    private static bool IsMarker(string? name) => name is not null && Marker().IsMatch(name);

    [GeneratedRegex(
        @"(^|[_ ])(start|stop|end)$|^(allfile|startstop|event|evt|trigger|ttl|strobe)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Marker();

    private static RefusedException Unclear(TextTable table, ColumnHeading[] headings)
    {
        var shown = Names.List(headings.Length > 0 ? headings.Select(heading => heading.Name) : table.Layout.Sample[0]);
        return Refuse.Invalid(
            $"It is not clear what the columns of '{table.Path}' are: {shown}. "
                + $"{Advice} If they are counts, give --stimulus-column."
        );
    }

    private static void ReadColumns(TextTable table, ColumnHeading[] headings, ReadOptions options, SpikeFile file)
    {
        // A first row of whole numbers above columns of fractions is a heading of unit ids.
        var (first, width) = (table.Layout.Sample[0], table.Layout.Width);
        var idsFirst =
            headings.Length == 0
            && first.Length == width
            && first.Distinct().Count() == width
            && first.All(cell => cell.Length > 0 && cell.All(char.IsAsciiDigit))
            && Enumerable.Range(0, width).Any(table.HasFractions);
        string[] names =
            headings.Length > 0 ? [.. headings.Select(heading => heading.Name)]
            : idsFirst ? first
            : [.. Enumerable.Range(1, width).Select(column => FormattableString.Invariant($"{column}"))];
        Names.CheckDistinct(names, $"The heading of '{table.Path}'");
        if (table.Layout.Separator == ' ' && table.Layout.Sample.Any(row => row.Length != names.Length))
        {
            throw Refuse.Invalid(
                $"'{table.Path}' has columns of unequal length separated by spaces, so it is not clear "
                    + $"which unit a time belongs to. Separate them with tabs or commas."
            );
        }

        var unit = options.TimeUnit
            ?? (headings.Select(heading => heading.Unit).Distinct().ToArray() is [var shared] ? shared : null);
        var scale = Scale(table, Enumerable.Range(0, width), unit, options, file.Notes);
        uint?[] units = [.. names.Select(name => IsMarker(name) ? (uint?)null : file.Unit(name))];
        if (names.Any(IsMarker))
        {
            file.Notes.Note(
                $"These columns mark events and are not taken as units: {Names.List(names.Where(IsMarker))}."
            );
        }

        var started = new bool[units.Length];
        table.ForEachRow(() =>
        {
            if (table.Count > units.Length || (table.Layout.Separator == ' ' && table.Count != units.Length))
            {
                throw table.Wrong(FormattableString.Invariant($"it should have {units.Length} columns"));
            }

            for (var column = 0; column < table.Count && !idsFirst; column++)
            {
                if (units[column] is { } number && !Numbers.IsMissing(table[column]))
                {
                    var tick = table.Time(column, scale);
                    if (tick == 0 && started[column])
                    {
                        file.Placeholders++;
                        continue;
                    }

                    started[column] = true;
                    file.Spikes.Add(number, tick);
                }
            }

            idsFirst = false;
        });
    }
}
