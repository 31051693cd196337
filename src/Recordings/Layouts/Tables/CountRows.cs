using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;
using static System.FormattableString;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>Reads a table of spike counts, with a row for each trial, or for each trial and unit.</summary>
internal sealed class CountRows(TextTable table, CountColumns columns)
{
    private bool IsLong => columns.Unit.Length > 0;

    public void Read(ReadOptions options, SpikeFile file)
    {
        file.Format = IsLong ? "text, a count for each trial and unit" : "text, counts with a row for each trial";
        var stimulus = Names.List(columns.Stimulus.Select(column => columns.Headings[column]));
        file.Notes.Note($"'{table.Path}' is read as spike counts, with the stimulus in {stimulus}.");
        if (columns.Unused.Any())
        {
            file.Notes.Note(
                $"These columns are not used: {Names.List(columns.Unused)}. To make "
                    + $"one part of the stimulus, give --stimulus-column A,B."
            );
        }

        string[] names = [.. columns.Counts.Select(column => columns.Headings[column])];
        Names.CheckDistinct(names, $"The heading of '{table.Path}'");
        uint[] units = IsLong ? [] : Array.ConvertAll(names, name => file.Unit(name));

        var trials = Trials();
        var places = trials.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var laid = new CountedTrials([.. trials.Select(trial => trial.Stimulus)], options, file);
        HashSet<(int Trial, uint Unit)> given = [];
        ForEachRow(trial =>
        {
            for (var i = 0; i < columns.Counts.Length; i++)
            {
                var unit = IsLong ? file.Unit(Joined(columns.Unit)) : units[i];
                if (IsLong && !given.Add((places[trial], unit)))
                {
                    throw table.Wrong("an earlier row has the same trial, stimulus and unit");
                }

                laid.Add(places[trial], unit, Count(columns.Counts[i]));
            }
        });
        if (IsLong && (long)trials.Length * file.Units.Count - given.Count is > 0 and var absent)
        {
            file.Notes.Warn(
                $"{absent} pairs of a trial and a unit have no row, and count as 0 spikes. "
                    + $"If a unit was not recorded in some trials, exclude it."
            );
        }
    }

    /// <summary>In the order of their numbers if no two share one, and otherwise in that of the rows.</summary>
    private Trial[] Trials()
    {
        HashSet<Trial> seen = [];
        List<Trial> trials = [];
        ForEachRow(trial =>
        {
            trials.AddRange(seen.Add(trial) ? [trial] : []);
            if (trials.Count > Limits.OnsetsPerBatch)
            {
                throw table.Wrong(Invariant($"it is past the limit of {Limits.OnsetsPerBatch} trials"));
            }
        });
        return trials.DistinctBy(trial => trial.Name).Count() == trials.Count
            ? [.. trials.OrderBy(trial => trial.Name, Names.Order)]
            : [.. trials];
    }

    // Rows that no column tells apart are further trials.
    private void ForEachRow(Action<Trial> read)
    {
        Dictionary<(string, string, string), int> earlier = [];
        var skip = columns.HeadingIsRow;
        table.ForEachRow(() =>
        {
            if (table.Count > columns.Headings.Length)
            {
                throw table.Wrong("it has more columns than the heading");
            }

            if (!skip)
            {
                var (name, stimulus) = (Joined(columns.Trial), Joined(columns.Stimulus));
                var key = (name, stimulus, Joined(columns.Unit));
                var again = IsLong && columns.Trial.Length > 0 ? 0 : earlier[key] = earlier.GetValueOrDefault(key) + 1;
                read(new(name, stimulus, again));
            }

            skip = false;
        });
    }

    private string Joined(int[] parts) =>
        string.Join(
            '/',
            parts.Select(column =>
                table[column].IsEmpty
                    ? throw table.Wrong($"its {Names.Excerpt(columns.Headings[column])} is missing")
                    : table.Id(column).ToString()
            )
        );

    private double Count(int column) =>
        table.Numbers.TryParse(table[column], out var count) && CountedTrials.IsCount(count)
            ? count
            : throw table.Wrong(
                $"'{Names.Excerpt(table[column])}' under "
                    + $"'{Names.Excerpt(columns.Headings[column])}' should be a spike count, "
                    + Invariant($"a whole number from 0 to {CountedTrials.MostSpikes} and not a rate")
            );

    private readonly record struct Trial(string Name, string Stimulus, int Again);
}
