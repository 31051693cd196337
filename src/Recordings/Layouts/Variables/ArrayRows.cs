using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Layouts.Tables;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>
/// Arrays with an element for each spike, as a table. Its columns are the times, the other arrays, and then whatever
/// follows from the cell that a spike is in.
/// </summary>
internal sealed class ArrayRows(VariableSet variables, Variable times, TimeScale scale) : ISpikeTable
{
    private const int RowsPerReport = 1 << 16;

    private readonly List<(ColumnHeading Heading, Variable? Array, Func<int, string>? OfCell)> columns =
    [
        (new(times.Field, Role.Time, null), null, null),
    ];
    private string[] names = [];
    private double time;
    private long row;

    public string Path => variables.Path;

    public ColumnHeading[] Headings => [.. columns.Select(column => column.Heading)];

    public IEnumerable<Variable> Arrays => columns.Select(column => column.Array).OfType<Variable>();

    public bool Has(Role role) => columns.Exists(column => column.Heading.Role == role);

    public void Add(ColumnHeading heading, Variable array) => columns.Add((heading, array, null));

    public void Add(Role role, Func<int, string> ofCell) =>
        columns.Add((new(role.ToString().ToLowerInvariant(), role, null), null, ofCell));

    public void ForEachRow(Action read)
    {
        IEnumerator<string>?[] others = [.. columns.Select(column => column.Array?.Labels().GetEnumerator())];
        var total = times.Cells?.Sum(Variable.CountOf) ?? times.Count;
        var trial = columns.FindIndex(column => column is { Heading.Role: Role.Trial, OfCell: not null });
        row = 0;
        try
        {
            foreach (var (cell, array) in times.Read().Index())
            {
                // A trial without spikes is a row with nothing but its number.
                names =
                [
                    .. columns.Select(
                        (column, i) => array.Count > 0 || i == trial ? column.OfCell?.Invoke(cell) ?? "" : ""
                    ),
                ];
                if (array.Count == 0 && trial >= 0)
                {
                    time = double.NaN;
                    read();
                }

                foreach (var value in array.Values())
                {
                    for (var i = 0; i < others.Length; i++)
                    {
                        names[i] = others[i] is { } other && other.MoveNext() ? other.Current : names[i];
                    }

                    time = value;
                    read();
                    if (++row % RowsPerReport == 0)
                    {
                        variables.Options.Progress(row, total);
                    }
                }
            }
        }
        finally
        {
            Array.ForEach(others, other => other?.Dispose());
        }
    }

    public ReadOnlySpan<char> Name(int column) =>
        columns[column] is { Heading.Role: Role.Unit, Array.IsText: false } && names[column].Contains('.')
            ? throw Refuse.Invalid(
                $"'{Path}' has {names[column]} as a unit, but units are whole numbers. Check --variable."
            )
            : names[column];

    public long? Time(int column) => double.IsFinite(time) ? scale.ToTicks(time) : null;

    public RefusedException Wrong(string what) =>
        Refuse.Invalid($"Spike {row + 1} of {times} in '{Path}' cannot be used: {what}. Correct or remove it.");
}
