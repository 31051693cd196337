using System.Text.RegularExpressions;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>
/// Finds the spikes among the variables of a NumPy or MATLAB file, and decides how they are laid out.
/// </summary>
internal static partial class VariableReader
{
    /// <summary>
    /// Only if <paramref name="usualAxes"/> is a raster taken as [bin, repeat, unit] without being told.
    /// </summary>
    public static void Read(VariableSet variables, bool usualAxes, SpikeFile file)
    {
        var options = variables.Options;
        var onsets = options.Peek.Onsets is null ? TriggerVariable.Likely(variables) : null;
        file.Triggers = onsets is null ? null : TriggerVariable.Read(variables, onsets);
        Variable[] chosen = options.Variable is { } names
            ? [.. names.Split(',').Select(name => variables.Named(name, "--variable"))]
            : [.. Choose(variables).Select(variables.Use)];
        switch (chosen)
        {
            case []:
                return;
            case [{ IsText: false } only]:
                Read(variables, only, usualAxes, file);
                break;
            case [{ IsText: false } times, var units]
                when (times.IsVector || times.IsCells) && SpikeArrays.RunsBeside(units, times):
                new SpikeArrays(variables, times, file).Read((new(units.Field, Role.Unit, null), units));
                break;
            default:
                throw Refuse.Invalid(
                    $"--variable must name one variable of numbers, or two vectors of equal length as TIMES,UNITS."
                );
        }

        if (file is { IsCutIntoTrials: true, Triggers: { } trials })
        {
            variables.Used.Remove(onsets?.Name ?? "");
            if (
                trials.Pulses.All(pulse => pulse.Stimulus.Length == 0)
                && StimulusLabels.OfTrials(variables, trials.Pulses.Count) is { } stimuli
            )
            {
                file.Triggers = trials with
                {
                    Pulses = [.. trials.Pulses.Zip(stimuli, (pulse, name) => pulse with { Stimulus = name })],
                };
            }
            else if (trials.Pulses.Any(pulse => pulse.Stimulus.Length > 0))
            {
                // It was a column of the spikes, if it was given.
                _ = StimulusLabels.Chosen(options);
            }
        }
    }

    private static void Read(VariableSet variables, Variable spikes, bool usualAxes, SpikeFile file)
    {
        var options = variables.Options;
        var hasBins = options.Peek.Axes?.Contains("bin", StringComparison.Ordinal) == true;
        var matrix = hasBins ? null : TimeMatrix.Of(spikes, known: options.Peek.Columns is not null);
        if (matrix is not null && Table(matrix, options) is { } table)
        {
            var times = Array.Find(table, column => column.Heading.Role == Role.Time).Array;
            new SpikeArrays(variables, times, file).Read([
                .. table.Where(column => column.Heading is { IsKnown: true, Role: not Role.Time }),
            ]);
        }
        else if (matrix?.Trains() is { } trains)
        {
            file.Notes.Note($"{spikes} is read as spike times, padded to one length.");
            new SpikeArrays(variables, trains, file).Read();
        }
        else if (
            spikes.Cells?.All(cell => cell.Count(length => length > 1) <= 1)
            ?? (
                spikes is { IsVector: true, Shape.Count: < 3, IsSparse: false }
                && options.Peek.Axes is null
                && options.Peek.Stimuli is null
            )
        )
        {
            new SpikeArrays(variables, spikes, file).Read();
        }
        else if (
            spikes is { IsCells: false, Shape.Count: 2 }
            && !hasBins
            && StimulusLabels.OfCounts(variables, spikes) is { } labels
        )
        {
            CountArray.Read(spikes, labels, options, file);
        }
        else
        {
            RasterReader.Read(spikes, usualAxes, options, file);
        }
    }

    // Without --columns, there are two: the one with fractions is the time, and the other the unit.
    private static (ColumnHeading Heading, Variable Array)[]? Table(TimeMatrix matrix, ReadOptions options)
    {
        if (options.Columns is { } given)
        {
            SpikeTableReader.GivenRoles(given);
            return
            [
                .. given
                    .Select(ColumnHeading.Of)
                    .Zip(
                        matrix.Columns(given.Count)
                            ?? throw Refuse.Invalid(
                                $"--columns names {given.Count} columns, which is not how many the matrix has."
                            )
                    ),
            ];
        }

        return
            matrix.Columns(2) is { } two
            && Array.FindIndex(two, column => column.Values().All(double.IsInteger)) is >= 0 and var unit
            ? [(ColumnHeading.Of("time"), two[1 - unit]), (ColumnHeading.Of("unit"), two[unit])]
            : null;
    }

    private static Variable[] Choose(VariableSet variables)
    {
        static Role RoleOf(Variable variable) => VariableSet.Heading(variable.Field).Role;
        Variable[] numeric = [.. variables.Readable.Where(variable => !variable.IsText)],
            triggers = [.. numeric.Where(variable => TriggerVariable.CouldBe(variable, variables.Options))],
            others =

            [
                .. numeric
                    .Except(triggers)
                    .Where(variable =>
                        !variables.Used.Contains(variable.Name)
                        && (variable.Count > 1 || variable.IsCells || numeric.Length == 1)
                    ),
            ],
            blocks = [.. others.Where(variable => !variable.IsVector)];
        bool HasBeside(Variable times, params Role[] roles) =>
            RoleOf(times) == Role.Time
            && variables.Readable.Any(other => roles.Contains(RoleOf(other)) && SpikeArrays.RunsBeside(other, times));
        bool IsNamed(Variable variable) => SpikeName().IsMatch(variable.Name);
        var chosen = VariableSet.Sole(
            others.Where(variable =>
                variable.IsVector
                && HasBeside(variable, Role.Unit, Role.Channel)
                && (!variable.IsGathered || blocks.Length == 0)
            ),
            _ => true,
            IsNamed
        )
            ?? VariableSet.Sole(
                blocks,
                _ => true,
                block => HasBeside(block, Role.Unit),
                IsNamed,
                // FieldTrip has each spike's time both from its trial's start and on the rig's clock.
                block => block.Field == "time" && HasBeside(block, Role.Trial),
                block => IsNamed(block) && !block.IsGathered && !block.IsSparse && block.Parent.Length == 0,
                block => SpikeField().IsMatch(block.Field),
                block => !block.IsGathered && !block.IsSparse
            )
            ?? VariableSet.Sole(
                others.Where(_ => blocks.Length == 0),
                variable => others.Length == 1 && (triggers.Length == 0 || IsNamed(variable)),
                variable => HasBeside(variable, Role.Trial)
            );
        if (chosen is null)
        {
            return blocks.Length == 0 && triggers.Length > 0 && !others.Any(IsNamed)
                ? []
                : throw Refuse.Invalid(
                    $"Say with --variable which variable of '{variables.Path}' has the spikes: {variables.Listing()}"
                );
        }

        if (others.Any(other => other != chosen && !SpikeArrays.RunsBeside(other, chosen)))
        {
            variables.Notes.Note($"The spikes are taken from {chosen}. If that is wrong, give --variable.");
        }

        return [chosen];
    }

    [GeneratedRegex("spike|spk|raster|unit|resp", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SpikeName();

    [GeneratedRegex(
        "^((spike|spk)s?_?(t|times?|trains?)?|t|ts|st|times?|timestamps?|raster|data)(_[mu]?s)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SpikeField();
}
