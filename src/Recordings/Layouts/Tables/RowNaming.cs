using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>
/// Which columns of a table of spikes name the unit, the trial and the stimulus. A column such as a probe or a block
/// joins a name only where the name would be ambiguous without it.
/// </summary>
/// <param name="Unit">The coarsest first. None if all spikes are of one unit.</param>
/// <param name="Trial">The same.</param>
/// <param name="Stimulus">None without trials.</param>
/// <param name="Count">The column that says how many spikes a row is, or −1.</param>
internal sealed record RowNaming(int[] Unit, int[] Trial, int[] Stimulus, int Count)
{
    /// <summary>The first and last time in each trial, of those that are not negative.</summary>
    public Dictionary<(string Trial, string Stimulus), (long First, long Last)> Trials { get; } = [];

    public static RowNaming Find(ISpikeTable table, ColumnHeading[] headings, ReadOptions options, ReadingNotes notes)
    {
        int[] Where(Func<ColumnHeading, bool> test) =>
            [.. Enumerable.Range(0, headings.Length).Where(column => test(headings[column]))];
        int[] First(Role role) => [.. Where(heading => heading.Role == role).Take(1)];
        int[] Other(Func<ColumnHeading, bool> test) => Where(heading => heading.Role == Role.Other && test(heading));
        int[] unit = [.. First(Role.Channel), .. First(Role.Unit)],
            trial = First(Role.Trial),
            unitParts = Other(heading => heading.IsUnitPart),
            trialParts = Other(heading => heading.IsTrialPart),
            counts = Other(heading => heading.IsCount);

        // With --onsets, the option may mean a column of that file.
        string[] names = [.. headings.Select(heading => heading.Name)];
        var given =
            trial.Length > 0 && options.Peek.Onsets is null ? StimulusColumns.Given(names, table.Path, options) : null;
        var stimulus = trial.Length == 0 ? [] : given ?? First(Role.Stimulus);
        var properties = trial.Length > 0 && given is null ? Other(heading => heading.IsProperty) : [];
        int[] optional = [.. unitParts, .. counts, .. properties];
        if (optional.Length + trialParts.Length + trial.Length == 0)
        {
            return new(unit, [], [], -1);
        }

        var survey = new RowSurvey(
            table,
            First(Role.Time)[0],
            unit,
            optional,
            [.. trialParts, .. trial, .. stimulus, .. properties]
        );
        if (trial.Length == 0)
        {
            WarnIfTimesRestart(survey, trialParts, names, table.Path, notes);
        }

        // A column that follows from the unit, such as its preferred direction, says nothing of the trial.
        int[] ofUnits = [.. properties.Where(column => !survey.VariesWithinUnit(column))],
            ofTrials = [.. survey.Columns.Except(ofUnits)];
        string[][] shown = [.. survey.Spans(ofTrials).Keys.Select(key => key.Split(RowSurvey.Separator))];
        string[]? Cells(int column) =>
            Array.IndexOf(ofTrials, column) is >= 0 and var place ? [.. shown.Select(cells => cells[place])] : null;
        stimulus =
            properties.Length > 0
                ? StimulusColumns.WithProperties(stimulus, headings, Cells, table.Path, notes)
                : stimulus;
        var ambiguous =
            trial.Length > 0
            && survey.Spans([.. trialParts, .. trial, .. stimulus]).Count > survey.Spans([.. trial, .. stimulus]).Count;
        var found = new RowNaming(
            [.. unitParts.Where(survey.VariesWithinUnit), .. unit],
            ambiguous ? [.. trialParts, .. trial] : trial,
            stimulus,
            counts.FirstOrDefault(survey.VariesWithinUnit, -1)
        );
        found.Describe(names, unit.Length, table.Path, notes);
        foreach (var (key, span) in trial.Length == 0 ? [] : survey.Spans([.. found.Trial, .. stimulus]))
        {
            var cells = key.Split(RowSurvey.Separator);
            found.Trials[
                (string.Join('/', cells[..found.Trial.Length]), string.Join('/', cells[found.Trial.Length..]))
            ] = span;
        }

        return found;
    }

    /// <summary>Whether the current row names no unit, as in a trial without spikes.</summary>
    public bool IsBlank(ISpikeTable table) =>
        Unit.Length > 0 && Array.TrueForAll(Unit, column => table.Name(column).IsEmpty);

    private static void WarnIfTimesRestart(
        RowSurvey survey,
        int[] parts,
        string[] names,
        string path,
        ReadingNotes notes
    )
    {
        if (parts.Length > 0 && survey.Spans(parts).Count > 1 && !TrialLayout.RunOn(survey.Spans(parts).Values))
        {
            notes.Warn(
                $"The times in '{path}' start again with each {names[parts[0]]}, so those are laid over each other. "
                    + $"Keep one in a file or, if each is one repeat, call the column trial."
            );
        }
    }

    private void Describe(string[] names, int plainUnitColumns, string path, ReadingNotes notes)
    {
        string List(int[] columns) => string.Join('/', columns.Select(column => Names.Excerpt(names[column])));
        if (Unit.Length > plainUnitColumns)
        {
            notes.Note($"The units of '{path}' are named {List(Unit)}.");
        }

        if (Trial.Length > 1)
        {
            notes.Note($"The trials of '{path}' are told apart by {List(Trial)}.");
        }

        if (Count >= 0)
        {
            notes.Note($"Each row of '{path}' stands for as many spikes as its {List([Count])} says.");
        }
    }
}
