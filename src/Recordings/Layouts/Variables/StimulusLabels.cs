using System.Globalization;
using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>The stimulus of each trial of an array, from a vector beside it or from a file of its own.</summary>
/// <param name="Source">Where they are from, for a message.</param>
/// <param name="Names">One for each trial, perhaps after a heading.</param>
internal sealed partial record StimulusLabels(string Source, string[] Names)
{
    /// <summary>
    /// The variable that was named or, failing that, the one that is named like labels and fits an array.
    /// </summary>
    public static Variable? Among(IReadOnlyList<Variable> variables, ReadOptions options, string path)
    {
        if (options.StimulusVariable is { } name)
        {
            return VariableNames.Named(variables, name, "--stimulus-variable", path);
        }

        // A matrix with an axis of bins is a raster, and a vector beside it is no list of trials.
        bool Fits(Variable labels, Variable array) =>
            array is { IsCells: false, IsText: false, Shape.Count: 2, Rank: 2 }
            && array.Shape.Contains((long)labels.Count);
        var likely = variables.Where(labels =>
            labels.Rank == 1 && LabelName().IsMatch(labels.Name) && variables.Any(array => Fits(labels, array))
        );
        return
            options.Stimuli is null
            && options.Axes?.Contains("bin", StringComparison.Ordinal) != true
            && likely.ToArray() is [var only]
            ? only
            : null;
    }

    /// <summary>Null if there are none.</summary>
    public static StimulusLabels? Read(Variable? variable, ReadOptions options, ReadingNotes notes)
    {
        if (variable is not null)
        {
            return Of(variable);
        }

        if (options.Stimuli is not { } path)
        {
            return null;
        }

        if (new InputPath(path).Start.StartsWith(Npy.Magic))
        {
            using var stream = InputPath.Open(path);
            return Of(NumpyVariables.OfLabels(path, stream));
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

        string Name(double value) =>
            double.IsFinite(value)
                ? (value == (float)value && !double.IsInteger(value) ? (IFormattable)(float)value : value).ToString(
                    null,
                    CultureInfo.InvariantCulture
                )
                : throw Refuse.Invalid($"{variable} holds {value}, which names no stimulus. Remove those trials.");
        return new($"{variable}", [.. variable.Texts?.Invoke() ?? variable.Values().Select(Name)]);
    }

    [GeneratedRegex(
        @"(^|[._])(y|labels?|targets?|class(es)?|stim(ulus|uli|s)?|cond(ition)?s?|"
            + @"ori(entations?)?|directions?|angles?)(_?(ids?|names?|labels?))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex LabelName();
}
