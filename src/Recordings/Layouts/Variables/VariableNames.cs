using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>Finds variables by name, lists them in messages, and reads units from their names.</summary>
internal static class VariableNames
{
    private const int MostListed = 20;

    public static Variable Named(IReadOnlyList<Variable> variables, string name, string option, string path) =>
        variables.FirstOrDefault(variable => variable.Name == name)
        ?? throw Refuse.Invalid($"{option} is '{name}', but '{path}' has {List(variables)}.");

    public static string List(IReadOnlyList<Variable> variables) =>
        variables.Count == 0
            ? "no numeric variable"
            : Names.List(variables.Select(variable => variable.ToString()), MostListed);

    // Only after an underscore, so that "times" is not "time" in "s".
    public static TimeUnit? UnitIn(string name) =>
        name.Contains('_') ? TimeScale.UnitOf(name.Split('_')[^1].ToLowerInvariant()) : null;
}
