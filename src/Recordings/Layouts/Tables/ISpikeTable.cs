using NoiseSynergy.Recordings.Containers.Text;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Tables;

/// <summary>Columns with a row for each spike, whatever kind of file they are in.</summary>
internal interface ISpikeTable
{
    string Path { get; }

    /// <summary>
    /// Calls <paramref name="read"/> with each row as the current one. It may be done more than once.
    /// </summary>
    void ForEachRow(Action read);

    /// <summary>A cell of the current row, as a name. Empty if it is missing.</summary>
    ReadOnlySpan<char> Name(int column);

    /// <summary>In nanoseconds. Null if it is missing.</summary>
    long? Time(int column);

    RefusedException Wrong(string what);
}

internal sealed class TextSpikes(TextTable table, int width, TimeScale scale) : ISpikeTable
{
    public string Path => table.Path;

    public void ForEachRow(Action read) =>
        table.ForEachRow(() =>
        {
            if (table.Count > Math.Max(width, table.Layout.Width))
            {
                throw table.Wrong("it has more columns than the rows above");
            }

            read();
        });

    public ReadOnlySpan<char> Name(int column) => table.Id(column);

    public long? Time(int column) => Numbers.IsMissing(table[column]) ? null : table.Time(column, scale);

    public RefusedException Wrong(string what) => table.Wrong(what);
}
