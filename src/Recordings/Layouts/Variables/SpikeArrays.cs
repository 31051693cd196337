using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>Reads a vector or cells of spike times, with the arrays beside it that say more of each spike.</summary>
internal sealed class SpikeArrays(VariableSet variables, Variable times, SpikeFile file)
{
    /// <summary>How many times are looked at to see whether all are whole numbers.</summary>
    private const int Sampled = 400;

    private readonly ReadOptions options = variables.Options;

    /// <summary>Whether it has an element for each of some times.</summary>
    public static bool RunsBeside(Variable other, Variable times) =>
        other.Name != times.Name
        && other.Count == times.Count
        && (
            times.Cells is { } cells
                ? other.Cells?.Select(Variable.CountOf).SequenceEqual(cells.Select(Variable.CountOf)) == true
                : other is { IsCells: false, Rank: <= 1 }
        );

    /// <param name="given">Arrays whose meaning is settled. The others go by their names.</param>
    public void Read(params (ColumnHeading Heading, Variable Array)[] given)
    {
        double[] sample = [.. times.Values().Where(double.IsFinite).Take(Sampled)];
        var scale = file.Notes.Scale(
            $"The spike times {times.Name} in '{file.Path}'",
            options.TimeUnit ?? VariableSet.UnitIn(times.Name),
            "--time-unit",
            () => options.SampleRate,
            sample.Length >= ReadingNotes.ManyTimes && sample.All(double.IsInteger)
        );
        var rows = new ArrayRows(variables, times, scale);
        var stimuli = StimulusLabels.Chosen(options.Peek)?.Split(',') ?? [];
        bool IsChosen(Variable array) => stimuli.Contains(array.Name) || stimuli.Contains(array.Field);
        (ColumnHeading Heading, Variable Array)[] beside =
        [
            .. given,
            .. from array in variables.Readable
            where !variables.Used.Contains(array.Name) && RunsBeside(array, times)
            let heading = VariableSet.Heading(array.Field)
            where
                IsChosen(array)
                || (
                    heading is { IsKnown: true, Role: not (Role.Time or Role.X or Role.Y) }
                    && !(heading.Role == Role.Channel && options.Peek.Variable?.Contains(',') == true)
                )
            select (heading, array),
        ];
        var (unit, trial) = CellAxes(
            beside.Any(each => each.Heading.Role == Role.Unit) && !beside.Any(each => each.Heading.Role == Role.Trial)
        );
        var withTrials =
            trial is not null || (beside.Any(each => each.Heading.Role == Role.Trial) && !AreAbsolute(scale));
        var namesUnits = unit is not null || beside.Any(each => each.Heading.Role == Role.Unit);
        string[] units = unit is not null
            ? UnitNames((int)(trial is null ? times.Count : Enumerable.Range(0, times.Cells!.Count).Max(unit) + 1))
            : [];
        if (unit is not null || !(namesUnits || beside.Any(each => each.Heading.Role == Role.Channel)))
        {
            rows.Add(Role.Unit, cell => unit is not null ? units[unit(cell)]
                : times.Name.Length > 0 ? Names.Excerpt(times.Name)
                : "1");
        }

        if (trial is not null)
        {
            rows.Add(Role.Trial, cell => NumericArray.AsName(trial(cell) + 1));
        }

        foreach (
            var (heading, array) in beside.Where(each =>
                withTrials
                || each.Heading
                    is { Role: Role.Unit or Role.Channel }
                        or { IsUnitPart: true }
                        or { IsCount: true }
                        or { IsTrialPart: true }
            )
        )
        {
            // Beside a name that a unit has already, these join it only if they tell two apart.
            var isPart =
                (heading.Role == Role.Channel && namesUnits) || (heading.Role == Role.Unit && unit is not null);
            rows.Add(isPart ? heading with { Role = Role.Other, IsUnitPart = true } : heading, array);
        }

        foreach (var name in rows.Headings.Any(heading => heading.IsUnitPart) ? [] : units)
        {
            file.Unit(name);
        }

        string[] chosen = [.. beside.Where(each => IsChosen(each.Array)).Select(each => each.Heading.Name)];
        var ofRows = options.Peek with
        {
            StimulusColumn =
                chosen.Length > 0 ? string.Join(',', chosen)
                : stimuli.Length > 0 ? "none"
                : null,
        };
        var unused = new SpikeRows(rows, rows.Headings, ofRows, file).Read().ToArray();
        variables.Used.UnionWith(
            beside
                .Where(each => rows.Arrays.Contains(each.Array) && !unused.Contains(each.Heading.Name))
                .Select(each => each.Array.Name)
        );
    }

    // Trial numbers may be there only as a remark, beside times on the clock of the onsets.
    private bool AreAbsolute(TimeScale scale) =>
        options.Peek is not { Onsets: null, Every: null }
        || (
            file.Triggers?.Pulses is [_, _, ..] pulses
            && times.Values().Any(time => double.IsFinite(time) && scale.ToTicks(time) > pulses[pulses.Count / 2].Tick)
        );

    /// <summary>The unit and the trial of each cell, from zero. Null for what the cells do not say.</summary>
    private (Func<int, int>? Unit, Func<int, int>? Trial) CellAxes(bool holdSeveralUnits)
    {
        if (!times.IsCells)
        {
            return (null, null);
        }

        // The fields of trials(r).units(u) come in that order.
        var outermost = times.IsGathered
            ? times
                .Parent.Split('.')
                .Select(name => VariableSet.Heading(name).Role)
                .FirstOrDefault(role => role is Role.Trial or Role.Unit or Role.Channel)
            : Role.Other;
        var axes = options.Peek.Axes?.Contains(',') == (times.Rank > 1) ? RasterReader.AxesOf(options) : null;
        if (times.Rank <= 1)
        {
            if (axes is null && outermost == Role.Other && holdSeveralUnits && times.IsGathered)
            {
                file.Notes.Need(
                    "--axes repeat",
                    $"Say what each cell of {times} is: --axes repeat for a trial, or --axes unit for an electrode."
                );
            }

            var areTrials = axes is null ? outermost == Role.Trial : axes is ["repeat"];
            if (axes is not ["repeat" or "unit"])
            {
                file.Notes.Note(
                    $"Each of {times} is read as a {(areTrials ? "trial" : "unit")}. If that is wrong, "
                        + $"give --axes {(areTrials ? "unit" : "repeat")}."
                );
            }

            return areTrials ? (null, cell => cell) : (cell => cell, null);
        }

        axes ??=
            times.CellsByRow && outermost != Role.Other
                ? outermost == Role.Trial
                    ? ["repeat", "unit"]
                    : ["unit", "repeat"]
                : null;
        if (times.Shape.Count > 2 || axes is not (["unit", "repeat"] or ["repeat", "unit"]))
        {
            file.Notes.Need(
                "--axes unit,repeat",
                $"Say which axis of {times} is which: --axes unit,repeat or --axes repeat,unit."
            );
        }

        var run = (int)(times.CellsByRow ? times.Count / times.Shape[0] : times.Shape[0]);
        return (axes is ["repeat", ..]) == times.CellsByRow
            ? (cell => cell % run, cell => cell / run)
            : (cell => cell / run, cell => cell % run);
    }

    // Those in the same struct, or else numbers from 1 as MATLAB counts. An analysis that gives numbers means those.
    private string[] UnitNames(int count)
    {
        string[] numbers = [.. Enumerable.Range(1, count).Select(unit => NumericArray.AsName(unit))];
        var byNumber = !times.IsGathered && options.NamedUnits.Count > 0 && options.NamedUnits.All(numbers.Contains);
        var named = variables.Readable.FirstOrDefault(other =>
            !byNumber
            && times.Parent.Length > 0
            && other.Parent == times.Parent
            && other is { IsCells: false }
            && other.Count == count
            && (other.Field is "label" or "labels" || VariableSet.Heading(other.Field).Role == Role.Unit)
            && other.Labels().Where(name => name.Length > 0).Distinct().Count() == count
        );
        return named is null ? numbers : [.. variables.Use(named).Labels()];
    }
}
