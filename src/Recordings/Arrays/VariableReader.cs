using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Text;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Arrays;

/// <summary>Finds the spikes or the triggers among the variables of a NumPy or MATLAB file.</summary>
internal static partial class VariableReader
{
    private const int Sampled = 400;

    /// <summary>
    /// Only if <paramref name="usualAxes"/> is a raster taken as [bin, repeat, unit] without being told.
    /// </summary>
    public static void Read(IReadOnlyList<Variable> variables, bool usualAxes, ReadOptions options, SpikeFile file)
    {
        file.Contents.AddRange(variables.Select(variable => variable.ToString()));
        Variable[] triggers =
        [
            .. variables.Where(variable =>
                variable.IsVector
                && (
                    variable.Name == options.OnsetVariable
                    || (variable.Count > 1 && TriggerName().IsMatch(variable.Name))
                )
            ),
        ];
        if (options.Onsets is null && (options.OnsetVariable is not null || triggers.Length == 1))
        {
            file.Triggers = ReadTriggers(variables, file.Path, options, file.Findings);
        }

        Variable[] others =
        [
            .. variables
                .Except(triggers)
                .Where(variable => variable.Count > 1 || variable.IsCells || variables.Count == 1),
        ];
        Variable[] chosen = options.Variable is { } names
            ? [.. names.Split(',').Select(name => Named(variables, name, "--variable", file.Path))]
            : Choose(others, triggers.Length > 0, file.Path);
        if (options.Variable is null && chosen.Length > 0 && chosen.Length < others.Length)
        {
            file.Findings.Note($"The spikes are taken from {List(chosen)}. If that is wrong, give --variable.");
        }

        switch (chosen)
        {
            case []:
                break;
            case [{ IsCells: true } cells]:
                ReadCells(cells, options, file);
                break;
            case [{ Rank: 2, Shape: [_, 2] } table]
                when options.Axes is null && table.Values().Take(Sampled * 1000).Any(value => !double.IsInteger(value)):
                ReadTable(table, options, file);
                break;
            case [{ IsVector: true, Shape.Count: < 3 } times] when options.Axes is null:
                ReadVectors(times, null, options, file);
                break;
            case [var raster]:
                RasterReader.Read(raster, usualAxes, options, file);
                break;
            case [{ IsVector: true } times, { IsVector: true } units] when times.Count == units.Count:
                ReadVectors(times, units, options, file);
                break;
            default:
                throw Refuse.Invalid(
                    $"--variable must name one variable, or two vectors of equal length as TIMES,UNITS."
                );
        }
    }

    public static TriggerFile ReadTriggers(
        IReadOnlyList<Variable> variables,
        string path,
        ReadOptions options,
        Findings findings
    )
    {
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
        if (!chosen.IsVector || chosen.Count > 1e8)
        {
            throw Refuse.Invalid(
                $"{chosen} in '{path}' is not a vector of trigger times. Choose another with --onset-variable."
            );
        }

        var scale = findings.Scale(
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

    private static Variable[] Choose(Variable[] variables, bool hasTriggers, string path)
    {
        Variable[] Vectors(Role role) =>
            [.. variables.Where(variable => variable.IsVector && Heading.Of(variable.Name).Role == role)];
        Variable[] blocks = [.. variables.Where(variable => !variable.IsVector)],
            likely = [.. variables.Where(variable => SpikeName().IsMatch(variable.Name))];
        return (Vectors(Role.Time), Vectors(Role.Unit)) is ([var times], [var units]) && times.Count == units.Count
                ? [times, units]
            : blocks.Length == 1 ? blocks
            : blocks.Intersect(likely).ToArray() is [var block] ? [block]
            : blocks.Length == 0 && hasTriggers && likely.Length == 0 ? []
            : variables.Length == 1 ? variables
            : throw Refuse.Invalid(
                $"Say with --variable which variable of '{path}' has the spikes: {List(variables)}. "
                    + $"Sparse arrays and struct arrays cannot be read."
            );
    }

    private static Variable Named(IReadOnlyList<Variable> variables, string name, string option, string path) =>
        variables.FirstOrDefault(variable => variable.Name == name)
        ?? throw Refuse.Invalid($"{option} is '{name}', but '{path}' has {List(variables)}.");

    private static string List(IReadOnlyList<Variable> variables) =>
        variables.Count == 0
            ? "no numeric variable"
            : Names.List(variables.Select(variable => variable.ToString()), 20);

    // Only after an underscore, so that "times" is not "time" in "s".
    private static TimeUnit? UnitIn(string name) =>
        name.Contains('_') ? TimeScale.UnitOf(name.Split('_')[^1].ToLowerInvariant()) : null;

    private static TimeScale Scale(Variable times, IEnumerable<double> values, ReadOptions options, SpikeFile file)
    {
        double[] sample = [.. values.Where(double.IsFinite).Take(Sampled)];
        return file.Findings.Scale(
            $"The spike times {times.Name} in '{file.Path}'",
            options.TimeUnit ?? UnitIn(times.Name),
            "--time-unit",
            options.SampleRate,
            sample.Length >= 20 && sample.All(double.IsInteger)
        );
    }

    private static void ReadVectors(Variable times, Variable? units, ReadOptions options, SpikeFile file)
    {
        var scale = Scale(times, times.Values(), options, file);
        var only = units is null ? file.Unit(times.Name.Length > 0 ? Names.Excerpt(times.Name) : "1") : 0;
        using var ids = units?.Values().GetEnumerator();
        foreach (var time in times.Values())
        {
            file.Add(
                ids is null ? only
                    : ids.MoveNext() ? Id(ids.Current, file)
                    : 0,
                time,
                scale
            );
            file.Report(options, times.Count);
        }
    }

    private static uint Id(double id, SpikeFile file) =>
        double.IsInteger(id)
            ? file.Unit((long)id)
            : throw Refuse.Invalid($"'{file.Path}' has {id} as a unit, but units are whole numbers. Check --variable.");

    // Two columns: the one with fractions is the time, and the other the unit.
    private static void ReadTable(Variable table, ReadOptions options, SpikeFile file)
    {
        var values =
            table.Count <= 1e8
                ? table.Values().ToArray()
                : throw Refuse.OverLimit($"{table} is too long for two columns. Save times and units as two vectors.");
        var (rows, byColumn) = (values.Length / 2, table.Read().Select(array => array.FirstAxisFastest).First());
        IEnumerable<double> Column(int column) =>
            Enumerable.Range(0, rows).Select(row => values[byColumn ? column * rows + row : 2 * row + column]);
        var time = Column(0).All(double.IsInteger) ? 1 : 0;
        var scale = Scale(table, Column(time), options, file);
        foreach (var (when, unit) in Column(time).Zip(Column(1 - time)))
        {
            file.Add(Id(unit, file), when, scale);
        }
    }

    // A vector of cells has a unit in each, counted from 1 as MATLAB does. A matrix has a unit and a trial in each.
    private static void ReadCells(Variable cells, ReadOptions options, SpikeFile file)
    {
        var scale = Scale(cells, cells.Values(), options, file);
        var (units, trials, unitsFirst, period) = ((long)cells.Count, 1L, true, 0L);
        if (cells.Rank > 1)
        {
            unitsFirst = options.Axes != "repeat,unit";
            if (cells.Shape.Count > 2 || options.Axes is not ("unit,repeat" or "repeat,unit"))
            {
                file.Findings.Need(
                    "--axes unit,repeat",
                    $"Say which axis of {cells} is which: --axes unit,repeat or --axes repeat,unit."
                );
            }

            (units, trials) = unitsFirst
                ? (cells.Shape[0], (long)cells.Count / cells.Shape[0])
                : ((long)cells.Count / cells.Shape[0], cells.Shape[0]);
            period = Math.Max(
                options.Duration?.Nanoseconds ?? 0,
                scale.ToTicks(cells.Values().Where(double.IsFinite).Append(0).Max()) + 1
            );
            file.LayOut([.. Enumerable.Repeat("", (int)Math.Min(trials, Limits.OnsetsPerBatch + 1))], period, null);
        }

        foreach (var (index, cell) in cells.Read().Index())
        {
            var (unit, trial) = unitsFirst ? (index % units, index / units) : (index / trials, index % trials);
            var number =
                cell.Shape.Count(length => length > 1) <= 1
                    ? file.Unit(unit + 1)
                    : throw Refuse.Invalid(
                        $"The cells of {cells} are matrices. Each should be a vector of spike times."
                    );
            foreach (var time in cell.Values())
            {
                if (period == 0 || !double.IsFinite(time))
                {
                    file.Add(number, time, scale);
                }
                else if (time >= 0)
                {
                    file.Spikes.Add(number, trial * period + scale.ToTicks(time));
                }
            }

            options.Progress(index, cells.Count);
        }
    }

    [GeneratedRegex(
        "onset|trig|ftimes$|frame_?tim|stim.*time|trial_?start",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex TriggerName();

    [GeneratedRegex("spike|spk|raster|unit|resp", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SpikeName();
}
