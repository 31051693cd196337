using System.Globalization;
using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>
/// Reads a table with a row for each spike, whose times are absolute or count from each trial's start.
/// </summary>
internal sealed class SpikeRows(TextTable table, Role[] roles, TimeScale scale)
{
    private readonly int time = Array.IndexOf(roles, Role.Time);
    private readonly int unit = Array.IndexOf(roles, Role.Unit);
    private readonly int channel = Array.IndexOf(roles, Role.Channel);
    private readonly int trial = Array.IndexOf(roles, Role.Trial);
    private readonly int stimulus = Array.IndexOf(roles, Role.Stimulus);
    private readonly string onlyUnit = Path.GetFileNameWithoutExtension(table.Path);

    public static void Read(TextTable table, Role[] roles, TimeScale scale, ReadOptions options, SpikeFile file) =>
        new SpikeRows(table, roles, scale).Read(options, file);

    /// <summary>An id as the same text however a spreadsheet wrote it: 3, 3.0 and 3e0 are one unit.</summary>
    public static ReadOnlySpan<char> Id(ReadOnlySpan<char> cell, Numbers numbers) =>
        cell.ContainsAny('.', ',')
        && (cell.ContainsAny('e', 'E') || cell.TrimEnd('0') is [.., '.' or ','])
        && numbers.TryParse(cell, out var value)
        && double.IsInteger(value)
            ? FormattableString.Invariant($"{value:0}")
            : cell;

    private void Read(ReadOptions options, SpikeFile file)
    {
        var starts = trial < 0 ? null : TrialStarts(options, file);
        var early = 0L;
        table.ForEachRow(() =>
        {
            if (table.Count > Math.Max(roles.Length, table.Layout.Width))
            {
                throw table.Wrong("it has more columns than the rows above");
            }

            var number = file.Unit(
                unit >= 0 && channel >= 0 ? $"{Name(channel)}/{Name(unit)}"
                : unit >= 0 || channel >= 0 ? Name(Math.Max(unit, channel))
                : onlyUnit
            );
            if (Numbers.IsMissing(table[time]))
            {
                file.Placeholders++;
            }
            else if (table.Time(time, scale) is var tick && starts is not null && tick < 0)
            {
                early++;
            }
            else
            {
                file.Spikes.Add(number, tick + (starts?[Trial()] ?? 0));
            }
        });
        if (early > 0)
        {
            file.Notes.Note($"{early} spikes have negative times, before their trial's start, and are left out.");
        }
    }

    private ReadOnlySpan<char> Name(int column) =>
        table[column].IsEmpty
            ? throw table.Wrong($"its {roles[column].ToString().ToLowerInvariant()} is missing")
            : Id(table[column], table.Numbers);

    private (string Trial, string Stimulus) Trial() =>
        (Name(trial).ToString(), stimulus < 0 ? "" : Name(stimulus).ToString());

    /// <summary>
    /// Where each trial starts once they are laid end to end, or null if the times are absolute already.
    /// </summary>
    private Dictionary<(string Trial, string Stimulus), long>? TrialStarts(ReadOptions options, SpikeFile file)
    {
        Dictionary<(string Trial, string Stimulus), (long First, long Last)> spans = [];
        table.ForEachRow(() =>
        {
            var span = spans.GetValueOrDefault(Trial(), (First: long.MaxValue, Last: 0));
            var tick = Numbers.IsMissing(table[time]) ? -1 : table.Time(time, scale);
            spans[Trial()] = tick < 0 ? span : (Math.Min(span.First, tick), Math.Max(span.Last, tick));
            if (spans.Count > Limits.OnsetsPerBatch)
            {
                throw table.Wrong(
                    FormattableString.Invariant($"it is past the limit of {Limits.OnsetsPerBatch} trials")
                );
            }
        });

        var trials = spans
            .Keys.OrderBy(key => key.Trial, Names.Order)
            .ThenBy(key => key.Stimulus, Names.Order)
            .ToArray();
        (long First, long Last)[] filled = [.. spans.Values.Where(span => span.First <= span.Last).Order()];
        var runOn = filled.Length > 1 && filled.Zip(filled.Skip(1)).All(pair => pair.First.Last < pair.Second.First);
        if (runOn && (options.Onsets is not null || filled[^1].First > (options.Duration?.Nanoseconds ?? 0)))
        {
            file.Notes.Note(
                $"The times in '{table.Path}' run on from trial to trial, so they are taken "
                    + $"as absolute, and the trials' starts must come from --onsets."
            );
            return null;
        }

        static long Number(string trial) => long.TryParse(trial, CultureInfo.InvariantCulture, out var n) ? n : 0;
        long[] numbers = [.. trials.Select(key => Number(key.Trial)).Distinct()];
        if (numbers.Max() - numbers.Min() + 1 - numbers.Length is > 0 and var absent)
        {
            file.Notes.Warn(
                $"{absent} trial numbers have no row, and are not counted as repeats. "
                    + $"If they were shown and had no spike, give each a row with an empty time."
            );
        }

        var longestGiven = options.Durations.Values.Append(options.Duration ?? default).Max(given => given.Nanoseconds);
        var period = Math.Max(longestGiven, spans.Values.Max(span => span.Last) + 1);
        file.JoinTrials([.. trials.Select(key => key.Stimulus)], period, null);
        return trials.Index().ToDictionary(entry => entry.Item, entry => entry.Index * period);
    }
}
