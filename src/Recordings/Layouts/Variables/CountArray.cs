using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>Reads a matrix of spike counts, with an axis of trials and one of units.</summary>
internal static class CountArray
{
    public static void Read(Variable counts, StimulusLabels labels, ReadOptions options, SpikeFile file)
    {
        var trials = labels.Names.Length;
        int[] fitting = [.. Enumerable.Range(0, 2).Where(axis => counts.Shape[axis] == trials)];
        var axis = RasterReader.AxesOf(options) switch
        {
            ["repeat", "unit"] => 0,
            ["unit", "repeat"] => 1,
            null => fitting.FirstOrDefault(),
            _ => throw Refuse.Invalid(
                $"--axes is '{options.Axes}', but for counts it must be repeat,unit or unit,repeat."
            ),
        };
        if (!fitting.Contains(axis))
        {
            throw Refuse.Invalid(
                $"{labels.Source} names {trials} trials, which does not fit {counts} "
                    + $"in '{file.Path}'. Give one stimulus for each trial."
            );
        }

        if (fitting.Length == 2 && options.Axes is null)
        {
            file.Notes.Need(
                "--axes repeat,unit",
                $"{counts} is square. Say which axis is which: --axes repeat,unit or --axes unit,repeat."
            );
        }

        var units = counts.Shape[1 - axis];
        file.Notes.Note(
            $"{counts} is read as the spike counts of {units} units in {trials} "
                + $"trials, with the stimuli in {labels.Source}."
        );
        for (var unit = 0; unit < units; unit++)
        {
            file.Unit(unit);
        }

        var laid = new CountedTrials(labels.Names, options, file);
        foreach (var array in counts.Read())
        {
            var (trialsFastest, index) = (array.FirstAxisFastest == (axis == 0), 0L);
            foreach (var count in array.Values())
            {
                var (trial, unit) = trialsFastest ? (index % trials, index / trials) : (index / units, index % units);
                if (!CountedTrials.IsCount(count))
                {
                    throw Refuse.Invalid(
                        $"'{file.Path}' holds {count} for trial {trial + 1}, unit {unit}. Counts are "
                            + $"whole numbers from 0 to {CountedTrials.MostSpikes}, and not rates."
                    );
                }

                laid.Add((int)trial, (uint)unit, count);
                index++;
            }
        }
    }
}
