using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using static NoiseSynergy.Recordings.Layouts.Variables.VariableNames;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>Finds the spikes among the variables of a NumPy or MATLAB file.</summary>
internal static partial class VariableReader
{
    /// <summary>How many times are looked at to see whether all are whole numbers.</summary>
    private const int Sampled = 400;

    /// <summary>Two columns with no fraction among this many values are a raster, and not times with units.</summary>
    private const int SearchedForFractions = 400_000;

    /// <summary>
    /// Only if <paramref name="usualAxes"/> is a raster taken as [bin, repeat, unit] without being told.
    /// </summary>
    public static void Read(IReadOnlyList<Variable> variables, bool usualAxes, ReadOptions options, SpikeFile file)
    {
        file.Contents.AddRange(variables.Select(variable => variable.ToString()));
        var ofLabels = StimulusLabels.Among(variables, options, file.Path);
        var labels = StimulusLabels.Read(ofLabels, options, file.Notes);
        variables = [.. variables.Where(variable => !variable.IsText && variable != ofLabels)];
        Variable[] triggers = [.. variables.Where(variable => TriggerVariable.CouldBe(variable, options))];
        if (options.Onsets is null && (options.OnsetVariable is not null || triggers.Length == 1))
        {
            file.Triggers = TriggerVariable.Read(variables, file.Path, options, file.Notes);
        }

        bool CouldHoldSpikes(Variable variable) => variable.Count > 1 || variable.IsCells || variables.Count == 1;
        Variable[] others = [.. variables.Except(triggers).Where(CouldHoldSpikes)];
        Variable[] chosen = options.Variable is { } names
            ? [.. names.Split(',').Select(name => Named(variables, name, "--variable", file.Path))]
            : Choose(others, triggers.Length > 0, file.Path);
        if (options.Variable is null && chosen.Length > 0 && chosen.Length < others.Length)
        {
            file.Notes.Note($"The spikes are taken from {List(chosen)}. If that is wrong, give --variable.");
        }

        switch (chosen)
        {
            case [{ IsCells: false, Shape.Count: 2 } counts] when labels is not null:
                CountArray.Read(counts, labels, options, file);
                return;
            case []:
                break;
            case [{ IsCells: true } cells]:
                ReadCells(cells, options, file);
                break;
            case [{ Rank: 2, Shape: [_, 2] } table]
                when options.Axes is null
                    && table.Values().Take(SearchedForFractions).Any(value => !double.IsInteger(value)):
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

        if (labels is not null)
        {
            Label(file, labels);
        }
    }

    private static void Label(SpikeFile file, StimulusLabels labels)
    {
        if (file.Triggers is not { } triggers || triggers.Pulses.Count != labels.Names.Length)
        {
            throw Refuse.Invalid(
                $"{labels.Source} names {labels.Names.Length} trials, but '{file.Path}' has "
                    + $"{file.Triggers?.Pulses.Count ?? 0}. Give one stimulus for each."
            );
        }

        file.Triggers = triggers with
        {
            Pulses = [.. triggers.Pulses.Zip(labels.Names, (pulse, name) => pulse with { Stimulus = name })],
        };
    }

    private static Variable[] Choose(Variable[] variables, bool hasTriggers, string path)
    {
        Variable[] Vectors(Role role) =>
            [.. variables.Where(variable => variable.IsVector && ColumnHeading.Of(variable.Name).Role == role)];
        Variable[] blocks = [.. variables.Where(variable => !variable.IsVector)],
            likely = [.. variables.Where(variable => SpikeName().IsMatch(variable.Name))];
        if ((Vectors(Role.Time), Vectors(Role.Unit)) is ([var times], [var units]) && times.Count == units.Count)
        {
            return [times, units];
        }

        return blocks.Length == 1 ? blocks
            : blocks.Intersect(likely).ToArray() is [var block] ? [block]
            : blocks.Length == 0 && hasTriggers && likely.Length == 0 ? []
            : variables.Length == 1 ? variables
            : throw Refuse.Invalid(
                $"Say with --variable which variable of '{path}' has the spikes: {List(variables)}. "
                    + $"Sparse arrays and struct arrays cannot be read."
            );
    }

    private static TimeScale Scale(Variable times, IEnumerable<double> values, ReadOptions options, SpikeFile file)
    {
        double[] sample = [.. values.Where(double.IsFinite).Take(Sampled)];
        return file.Notes.Scale(
            $"The spike times {times.Name} in '{file.Path}'",
            options.TimeUnit ?? UnitIn(times.Name),
            "--time-unit",
            options.SampleRate,
            sample.Length >= ReadingNotes.ManyTimes && sample.All(double.IsInteger)
        );
    }

    private static void ReadVectors(Variable times, Variable? units, ReadOptions options, SpikeFile file)
    {
        var scale = Scale(times, times.Values(), options, file);
        var only = units is null ? file.Unit(times.Name.Length > 0 ? Names.Excerpt(times.Name) : "1") : 0;
        using var ids = units?.Values().GetEnumerator();
        foreach (var time in times.Values())
        {
            var unit = ids is not null && ids.MoveNext() ? Id(ids.Current, file) : only;
            file.Add(unit, time, scale);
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
            table.Count <= Variable.MostInMemory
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
                file.Notes.Need(
                    "--axes unit,repeat",
                    $"Say which axis of {cells} is which: --axes unit,repeat or --axes repeat,unit."
                );
            }

            (units, trials) = unitsFirst
                ? (cells.Shape[0], (long)cells.Count / cells.Shape[0])
                : ((long)cells.Count / cells.Shape[0], cells.Shape[0]);
            var lastSpike = scale.ToTicks(cells.Values().Where(double.IsFinite).Append(0).Max());
            period = Math.Max(options.Duration?.Nanoseconds ?? 0, lastSpike + 1);
            file.JoinTrials([.. Enumerable.Repeat("", (int)Math.Min(trials, Limits.OnsetsPerBatch + 1))], period, null);
        }

        foreach (var (index, cell) in cells.Read().Index())
        {
            var (unit, trial) = unitsFirst ? (index % units, index / units) : (index / trials, index % trials);
            if (cell.Shape.Count(length => length > 1) > 1)
            {
                throw Refuse.Invalid($"The cells of {cells} are matrices. Each should be a vector of spike times.");
            }

            var number = file.Unit(unit + 1);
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

    [GeneratedRegex("spike|spk|raster|unit|resp", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SpikeName();
}
