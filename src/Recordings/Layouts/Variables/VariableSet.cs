using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>The variables of one file, and which of them have been used.</summary>
internal sealed class VariableSet(IReadOnlyList<Variable> all, string path, ReadOptions options, ReadingNotes notes)
{
    private const int MostListed = 20;

    public string Path => path;

    public ReadOptions Options => options;

    public ReadingNotes Notes => notes;

    public IEnumerable<Variable> Readable => all.Where(variable => !variable.IsObject);

    public HashSet<string> Used { get; } = [];

    /// <summary>
    /// What a name says, as a column's would. Plurals count, and so do st and clu, as Kilosort's users have them.
    /// </summary>
    public static ColumnHeading Heading(string name) =>
        name switch
        {
            "st" => new(name, Role.Time, null),
            "clu" => new(name, Role.Unit, null),
            "stimuli" => new(name, Role.Stimulus, null),
            _ => ColumnHeading.Of(name) is { IsKnown: true } known ? known : ColumnHeading.Of(name.TrimEnd('s')),
        };

    /// <summary>The only candidate that passes a test, by the first test that leaves only one.</summary>
    public static Variable? Sole(IEnumerable<Variable> candidates, params Func<Variable, bool>[] tests) =>
        tests
            .Select(test => candidates.Where(test).ToArray() is [var only] ? only : null)
            .FirstOrDefault(found => found is not null);

    // Only after an underscore, so that "times" is not "time" in "s".
    public static TimeUnit? UnitIn(string name) =>
        name.Contains('_') ? TimeScale.UnitOf(name.Split('_')[^1].ToLowerInvariant()) : null;

    public Variable Use(Variable variable)
    {
        Used.Add(variable.Name);
        return variable;
    }

    /// <summary>By its whole name, or by that of its field.</summary>
    public Variable Named(string name, string option) =>
        Use(
            Sole(Readable, variable => variable.Name == name, variable => variable.Field == name)
                ?? throw Refuse.Invalid($"{option} is '{name}', but '{path}' has {Listing()}")
        );

    /// <summary>Ends a sentence.</summary>
    public string Listing() =>
        (all.Count == 0 ? "no variable" : Names.List(all.Select(variable => variable.ToString()), MostListed))
        + (
            all.Any(variable => variable.IsObject)
                ? ". Save objects, tables and cells of mixed kinds as plain arrays or structs."
                : "."
        );

    public void NoteUnused() => notes.NoteUnused("variables", path, all.Select(variable => variable.Name).Except(Used));
}
