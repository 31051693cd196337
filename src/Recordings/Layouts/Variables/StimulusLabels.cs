using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>The stimulus of each trial of an array, from a vector beside it or from a file of its own.</summary>
/// <param name="Source">Where they are from, for a message.</param>
/// <param name="Names">One for each trial, perhaps after a heading.</param>
internal sealed partial record StimulusLabels(string Source, string[] Names)
{
    /// <summary>For a matrix of counts: those given, or the one vector that is named like labels and fits it.</summary>
    public static StimulusLabels? OfCounts(VariableSet variables, Variable counts) =>
        Given(variables)
        ?? (
            counts.Rank == 2
            && VariableSet.Sole(variables.Readable, labels =>
                labels.Rank == 1
                && !labels.IsCells
                && LabelName().IsMatch(labels.Name)
                && counts.Shape.Contains((long)labels.Count)
            )
                is { } only
                ? Of(variables.Use(only))
                : null
        );

    /// <summary>
    /// Those given, or else the vectors of that length which are named like stimuli and repeat themselves.
    /// </summary>
    public static string[]? OfTrials(VariableSet variables, int trials)
    {
        if (Given(variables) is { } given)
        {
            return given.Names.Length == trials
                ? given.Names
                : throw Refuse.Invalid(
                    $"{given.Source} names {given.Names.Length} trials, but '{variables.Path}' has {trials}. "
                        + $"Give one stimulus for each."
                );
        }

        Variable[] fitting =
        [
            .. variables.Readable.Where(labels =>
                Chosen(variables.Options) is null
                && labels is { Rank: 1, IsCells: false }
                && labels.Count == trials
                && trials <= Limits.OnsetsPerBatch
            ),
        ];
        ColumnHeading[] headings =
        [
            .. fitting.Select(labels =>
                LabelName().IsMatch(labels.Field)
                    ? new(labels.Name, Role.Stimulus, null)
                    : VariableSet.Heading(labels.Field)
            ),
        ];
        string[] Cells(int column) => [.. fitting[column].Labels().Select(label => label.Length > 0 ? label : "NaN")];
        var chosen = StimulusColumns.WithProperties(
            [],
            headings,
            Cells,
            variables.Path,
            variables.Notes,
            "--stimulus-variable"
        );
        variables.Used.UnionWith(chosen.Select(column => fitting[column].Name));
        return chosen.Length > 0 ? StimulusColumns.NamesOf(chosen, Cells) : null;
    }

    /// <summary>The variables that the user named, as A,B.</summary>
    public static string? Chosen(ReadOptions options) => options.StimulusVariable ?? options.StimulusColumn;

    private static StimulusLabels? Given(VariableSet variables)
    {
        var (options, notes) = (variables.Options, variables.Notes);
        if (Chosen(options) is { } list and not "none")
        {
            return list.Split(',')
                .Select(name => Of(variables.Named(name, "--stimulus-variable")))
                .Aggregate(
                    (a, b) =>
                        a.Names.Length == b.Names.Length
                            ? new(
                                $"{a.Source} and {b.Source}",
                                [.. a.Names.Zip(b.Names, (first, second) => $"{first}/{second}")]
                            )
                            : throw Refuse.Invalid(
                                $"{a.Source} and {b.Source} differ in length. Give one stimulus for each trial."
                            )
                );
        }

        if (options.Stimuli is not { } path)
        {
            return null;
        }

        if (new InputPath(path).Start.StartsWith(Npy.Magic))
        {
            return Of(NumpyVariables.OfArray(path)[0]);
        }

        using var reader = TextFile.Open(path, options, notes);
        List<string> lines = [];
        while (lines.Count <= Limits.OnsetsPerBatch + 1 && reader.ReadLine() is { } line)
        {
            lines.AddRange(string.IsNullOrWhiteSpace(line) ? [] : [line.Trim().Trim('"')]);
        }

        return new(
            $"'{path}'",
            [
                .. lines is [var first, ..] && LabelName().IsMatch(first) && lines.LastIndexOf(first) == 0
                    ? lines.Skip(1)
                    : lines,
            ]
        );
    }

    private static StimulusLabels Of(Variable variable)
    {
        if (variable.Rank > 1 || variable.Count > Limits.OnsetsPerBatch)
        {
            throw Refuse.Invalid(
                $"{variable} is not a vector of at most {Limits.OnsetsPerBatch} stimuli, one for each trial."
            );
        }

        string[] names = [.. variable.Labels()];
        return names.Contains("")
            ? throw Refuse.Invalid($"{variable} holds NaN or nothing, which names no stimulus. Remove those trials.")
            : new($"{variable}", names);
    }

    [GeneratedRegex(
        @"(^|[._])(y|labels?|targets?|class(es)?|stim(ulus|uli|s)?|cond(ition)?s?|"
            + @"ori(entations?)?|directions?|angles?)(_?(ids?|names?|labels?))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex LabelName();
}
