using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>Finds the trigger times among the variables of a NumPy or MATLAB file.</summary>
internal static partial class TriggerVariable
{
    public static bool CouldBe(Variable variable, ReadOptions options) =>
        variable.IsVector
        && (
            variable.Name == options.Peek.OnsetVariable || (variable.Count > 1 && TriggerName().IsMatch(variable.Name))
        );

    /// <summary>Null unless it was named, or its name leaves no doubt.</summary>
    public static Variable? Likely(VariableSet variables) =>
        variables.Options.OnsetVariable is { } name
            ? variables.Named(name, "--onset-variable")
            : VariableSet.Sole(
                variables.Readable.Where(variable => CouldBe(variable, variables.Options)),
                _ => true,
                variable => !variable.IsGathered,
                variable => VariableSet.Heading(variable.Field).Role == Role.Time
            );

    /// <summary>In a file that was given for its triggers.</summary>
    public static Variable Choose(VariableSet variables) =>
        Likely(variables)
        ?? VariableSet.Sole(
            variables.Readable.Where(variable =>
                variable.IsVector && (variable.Count > 1 || variables.Readable.Count(other => !other.IsText) == 1)
            ),
            _ => true,
            variable => !variable.IsGathered,
            variable => VariableSet.Heading(variable.Field).Role == Role.Time
        )
        ?? throw Refuse.Invalid(
            $"Say with --onset-variable which variable of '{variables.Path}' has the trigger times: "
                + $"{variables.Listing()}"
        );

    public static TriggerFile Read(VariableSet variables, Variable chosen)
    {
        var (path, options) = (variables.Path, variables.Options);
        if (!variables.Use(chosen).IsVector || chosen.Count > Variable.MostInMemory)
        {
            throw Refuse.Invalid(
                $"{chosen} in '{path}' is not a vector of trigger times. Choose another with --onset-variable."
            );
        }

        var scale = variables.Notes.Scale(
            $"The trigger times {chosen.Name} in '{path}'",
            options.OnsetUnit ?? VariableSet.UnitIn(chosen.Name) ?? options.TimeUnit,
            "--onset-unit",
            () => options.SampleRate
        );
        double[] times = [.. chosen.Values()];
        return TriggerFile.Of(times, StimulusLabels.OfTrials(variables, times.Length), scale, path, variables.Notes);
    }

    [GeneratedRegex(
        "onset|trig|ftimes$|frame_?tim|stim.*time|trials?[._]?start",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex TriggerName();
}
