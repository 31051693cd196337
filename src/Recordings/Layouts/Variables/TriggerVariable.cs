using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using static NoiseSynergy.Recordings.Layouts.Variables.VariableNames;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>Finds the trigger times among the variables of a NumPy or MATLAB file.</summary>
internal static partial class TriggerVariable
{
    public static bool CouldBe(Variable variable, ReadOptions options)
    {
        var namedLikeTriggers = variable.Count > 1 && TriggerName().IsMatch(variable.Name);
        return variable.IsVector && (variable.Name == options.OnsetVariable || namedLikeTriggers);
    }

    public static TriggerFile Read(
        IReadOnlyList<Variable> variables,
        string path,
        ReadOptions options,
        ReadingNotes notes
    )
    {
        variables = [.. variables.Where(variable => !variable.IsText)];
        Variable[] vectors =
        [
            .. variables.Where(variable => variable.IsVector && (variable.Count > 1 || variables.Count == 1)),
        ];
        var chosen =
            options.OnsetVariable is { } name ? Named(variables, name, "--onset-variable", path)
            : vectors is [var only] ? only
            : vectors.Where(variable => TriggerName().IsMatch(variable.Name)).ToArray() is [var likely] ? likely
            : throw Refuse.Invalid(
                $"Say with --onset-variable which variable of '{path}' has the trigger times: {List(variables)}."
            );
        if (!chosen.IsVector || chosen.Count > Variable.MostInMemory)
        {
            throw Refuse.Invalid(
                $"{chosen} in '{path}' is not a vector of trigger times. Choose another with --onset-variable."
            );
        }

        var scale = notes.Scale(
            $"The trigger times {chosen.Name} in '{path}'",
            options.OnsetUnit ?? UnitIn(chosen.Name) ?? options.TimeUnit,
            "--onset-unit",
            options.SampleRate
        );
        return new()
        {
            Pulses = [.. chosen.Values().Where(double.IsFinite).Select(time => new Onset(scale.ToTicks(time)))],
        };
    }

    [GeneratedRegex(
        "onset|trig|ftimes$|frame_?tim|stim.*time|trial_?start",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex TriggerName();
}
