using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>A first pass over a table of spikes, for what its columns' values say about their meaning.</summary>
internal sealed class RowSurvey
{
    /// <summary>Between the cells of a key. No name may hold it.</summary>
    public const char Separator = '\0';

    private readonly HashSet<int> varying = [];
    private readonly Dictionary<string, (long First, long Last)> spans = [];

    /// <param name="table">What to read.</param>
    /// <param name="time">The column of times.</param>
    /// <param name="unit">Those that name the unit.</param>
    /// <param name="watched">Those that may differ between the rows of one unit.</param>
    /// <param name="ofTrials">Those that may tell trials apart.</param>
    public RowSurvey(ISpikeTable table, int time, int[] unit, int[] watched, int[] ofTrials)
    {
        Columns = [.. ofTrials.Distinct()];
        string Key(int[] columns) =>
            string.Join(
                Separator,
                columns.Select(column =>
                    table.Name(column) is var name && name.Contains(Separator)
                        ? throw table.Wrong("it holds a zero byte")
                        : name.ToString()
                )
            );
        Dictionary<string, string[]> ofUnits = [];
        table.ForEachRow(() =>
        {
            var (key, tick, name) = (Key(Columns), table.Time(time) ?? -1, watched.Length > 0 ? Key(unit) : "");
            spans[key] = Union(spans.GetValueOrDefault(key, Empty), tick < 0 ? Empty : (tick, tick));
            var first = ofUnits.GetValueOrDefault(name)
                ?? (ofUnits[name] = Array.ConvertAll(watched, column => table.Name(column).ToString()));
            varying.UnionWith(watched.Where((column, i) => !table.Name(column).SequenceEqual(first[i])));
            if (spans.Count > 10 * Limits.OnsetsPerBatch || ofUnits.Count > Limits.Units)
            {
                throw table.Wrong(
                    FormattableString.Invariant(
                        $"it is past the limit of {Limits.OnsetsPerBatch} trials or {Limits.Units} units"
                    )
                );
            }
        });
    }

    public int[] Columns { get; }

    private static (long First, long Last) Empty => (long.MaxValue, 0);

    public bool VariesWithinUnit(int column) => varying.Contains(column);

    /// <summary>For each set of values that some of the <see cref="Columns"/> take, its first and last time.</summary>
    public Dictionary<string, (long First, long Last)> Spans(int[] columns)
    {
        string Part(string[] cells) =>
            string.Join(Separator, columns.Select(column => cells[Array.IndexOf(Columns, column)]));
        return spans
            .AggregateBy(span => Part(span.Key.Split(Separator)), Empty, (all, span) => Union(all, span.Value))
            .ToDictionary();
    }

    private static (long First, long Last) Union((long First, long Last) a, (long First, long Last) b) =>
        (Math.Min(a.First, b.First), Math.Max(a.Last, b.Last));
}
