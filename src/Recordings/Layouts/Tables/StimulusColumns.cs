using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>Decides which columns of a table with a row for each trial name the stimulus together.</summary>
internal static class StimulusColumns
{
    public const string Advice = " If one names the stimulus, give --stimulus-column.";

    /// <summary>Those of --stimulus-column, or null without it.</summary>
    public static int[]? Given(string[] names, string path, ReadOptions options)
    {
        int Find(string name) =>
            Array.FindIndex(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        return options.StimulusColumn switch
        {
            null => null,
            var whole when Find(whole) >= 0 => [Find(whole)],
            "none" => [],
            var list =>
            [
                .. list.Split(',', StringSplitOptions.TrimEntries)
                    .Select(name =>
                        Find(name) is >= 0 and var column
                            ? column
                            : throw Refuse.Invalid(
                                $"--stimulus-column is '{name}', "
                                    + $"but the columns of '{path}' are {Names.List(names, names.Length)}."
                            )
                    ),
            ],
        };
    }

    /// <summary>
    /// Adds to the plain columns each property that tells more trials apart, while most stimuli are still repeated.
    /// </summary>
    /// <param name="plain">Those that are known to name the stimulus.</param>
    /// <param name="headings">Of all columns.</param>
    /// <param name="cells">A column's cell in each trial, or null if it cannot be a stimulus.</param>
    /// <param name="path">For the note.</param>
    /// <param name="notes">Told of what was added.</param>
    /// <param name="option">The one that would choose.</param>
    public static int[] WithProperties(
        int[] plain,
        ColumnHeading[] headings,
        Func<int, string[]?> cells,
        string path,
        ReadingNotes notes,
        string option = "--stimulus-column"
    )
    {
        int Kinds(int[] columns) => columns.Length == 0 ? 1 : NamesOf(columns, cells!).Distinct().Count();
        var chosen = plain;
        foreach (
            var column in Enumerable
                .Range(0, headings.Length)
                .Except(plain)
                .Where(column => headings[column] is { IsProperty: true } or { Role: Role.Stimulus })
        )
        {
            if (
                cells(column) is { } own
                && Kinds([.. chosen, column]) is var kinds
                && kinds > Kinds(chosen)
                && 2 * kinds <= own.Length
            )
            {
                chosen = [.. chosen, column];
            }
        }

        if (chosen.Length > plain.Length)
        {
            notes.Note(
                $"The stimulus of each trial in '{path}' is taken from "
                    + $"{Names.List(chosen.Select(column => headings[column].Name))}. "
                    + $"To change that, give {option} NAME, or {option} none."
            );
        }

        return chosen;
    }

    /// <summary>Each trial's stimulus, from at least one column.</summary>
    public static string[] NamesOf(int[] columns, Func<int, string[]> cells)
    {
        var parts = Array.ConvertAll(columns, column => cells(column));
        return [.. parts[0].Select((_, trial) => string.Join('/', parts.Select(part => part[trial])))];
    }
}
