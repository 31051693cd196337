using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>Which columns of a table of spike counts hold what.</summary>
/// <param name="Headings">Of all columns.</param>
/// <param name="Stimulus">The columns that together name the stimulus.</param>
/// <param name="Trial">Those that together name the trial, the coarsest first. There may be none.</param>
/// <param name="Unit">In the long form, those that together name the unit. Otherwise none.</param>
/// <param name="Counts">One in the long form, and otherwise one for each unit.</param>
internal sealed partial record CountColumns(string[] Headings, int[] Stimulus, int[] Trial, int[] Unit, int[] Counts)
{
    /// <summary>Units are named by numbers, so the heading passed for the first row of data.</summary>
    public bool HeadingIsRow { get; private init; }

    public IEnumerable<string> Unused =>
        Headings.Where((_, column) => !Stimulus.Concat(Trial).Concat(Unit).Concat(Counts).Contains(column));

    /// <summary>Null if the table is not one of counts.</summary>
    public static CountColumns? Find(TextTable table, ColumnHeading[] headings, ReadOptions options)
    {
        var first = table.Layout.Sample[0];
        var isRow = headings.Length == 0 && first.Any(cell => !Numbers.Resembles(cell));
        headings = isRow ? [.. first.Select(ColumnHeading.Of)] : headings;
        string[] names = [.. headings.Select(heading => heading.Name)];
        int[] all = [.. Enumerable.Range(0, names.Length)];
        int[] Of(Role role) => Array.FindAll(all, column => headings[column].Role == role);
        int[] Like(Regex name) => Array.FindAll(all, column => name.IsMatch(names[column]));

        // One cell in a column that is otherwise counts is an error in its row, and no reason to leave the unit out.
        bool HoldsCounts(int column)
        {
            string[] cells = [.. table.Layout.Column(column).Skip(isRow ? 1 : 0)];
            return 2 * cells.Count(cell => table.Numbers.TryParse(cell, out var value) && CountedTrials.IsCount(value))
                > cells.Length;
        }

        int[] unit = [.. all.Where(column => headings[column].IsUnitPart), .. Of(Role.Channel), .. Of(Role.Unit)],
            trial = [.. all.Where(column => headings[column].IsTrialPart), .. Of(Role.Trial)];
        var count = Like(CountName());
        var isLong = unit.Length > 0 && count.Length == 1 && Of(Role.Time).Length == 0;
        var others = all.Except([
                .. trial,
                .. Of(Role.Time),
                .. Of(Role.Stimulus),
                .. Like(Property()),
                .. Like(Bookkeeping()),
            ])
            .ToArray();
        if (options.Peek.Columns is not null || !(isLong || (unit.Length == 0 && others.Any(HoldsCounts))))
        {
            return null;
        }

        int[] stimulus =
            StimulusColumns.Given(names, table.Path, options) is { } given ? given
            : Of(Role.Stimulus) is [_, ..] plain ? plain
            : Like(Property());
        if (stimulus.Length == 0)
        {
            return isLong
                ? throw Refuse.Invalid(
                    $"Say with --stimulus-column which column of '{table.Path}' "
                        + $"names the stimulus: {Names.List(names)}."
                )
                : null;
        }

        // Where most units are named by numbers, a column without one is something else.
        int[] candidates = [.. others.Except(stimulus)],
            numbered = [.. candidates.Where(column => names[column].Any(char.IsAsciiDigit))];
        int[] counts =
            isLong ? count
            : 2 * numbered.Length > candidates.Length ? numbered
            : [.. candidates.Where(HoldsCounts)];
        return counts.Length == 0
            ? null
            : new(names, stimulus, [.. trial.Except(stimulus)], isLong ? unit : [], counts) { HeadingIsRow = isRow };
    }

    [GeneratedRegex(
        @"^((n|num|spikes?)[\W_]*)?(counts?|spikes)$|^n$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex CountName();

    // Without a column that is called the stimulus, all of these together are.
    [GeneratedRegex(
        @"^(stim(ulus)?[\W_]*)?(stimuli|cond|ori(entation)?|dir(ection)?|angle|contrast|image|tone|sound|"
            + @"odou?r|freq(uency)?|level|category|class|label|target|type)([\W_]*(id|no|name|index|deg|hz|db)\W*)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Property();

    [GeneratedRegex(
        @"^$|^unnamed|^(row|index|choice|correct|outcome|reward|response|"
            + @"rt|speed|pupil|date|animal|mouse|rat|subject)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Bookkeeping();
}
