using System.Globalization;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Containers.Arrays;

/// <summary>An array of numbers in a file, read a piece at a time.</summary>
/// <param name="Name">What to call it in a message.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="FirstAxisFastest">Whether it is stored as MATLAB and Fortran do, rather than as C does.</param>
/// <param name="Pieces">The values in stored order. Each piece is valid until the next is asked for.</param>
internal sealed record NumericArray(
    string Name,
    IReadOnlyList<long> Shape,
    bool FirstAxisFastest,
    IEnumerable<ReadOnlyMemory<double>> Pieces
)
{
    // Compressed zeros take almost no room, and each still takes time to read.
    private const double MostValues = 1e10;

    /// <summary>
    /// The values that are not zero, by their places in stored order. Null unless that is how it is stored.
    /// </summary>
    public IEnumerable<(long Index, double Value)>? Sparse { get; init; }

    public long Count => Shape.Aggregate(1L, (product, length) => product * length);

    public static void CheckCount(string name, double count)
    {
        if (count > MostValues)
        {
            throw Refuse.OverLimit(
                $"'{name}' has {count:0.#e0} values, and the limit is {MostValues:0e0}. Save spike times, or a part."
            );
        }
    }

    /// <summary>
    /// A number as a name. One that was stored in single precision has no more digits than it was typed with.
    /// </summary>
    public static string AsName(double value) =>
        (value == (float)value && !double.IsInteger(value) ? (IFormattable)(float)value : value).ToString(
            null,
            CultureInfo.InvariantCulture
        );

    /// <summary>A matrix as MATLAB packs it: each value's row, and how many values come before each column.</summary>
    public static NumericArray OfSparse(
        string name,
        long[] shape,
        IEnumerable<double> rows,
        double[] starts,
        IEnumerable<double> values
    )
    {
        const int PieceLength = 1 << 15;

        IEnumerable<(long Index, double Value)> Entries()
        {
            var (read, column, last) = (0L, 0L, -1L);
            InvalidDataException Damaged() => new($"the indices of the sparse matrix {name} do not fit it");
            var count =
                shape is [_, var columns] && starts.Length == columns + 1 && Variable.CountOf(shape) < long.MaxValue
                    ? starts[^1]
                    : throw Damaged();
            foreach (var (row, value) in rows.Zip(values).TakeWhile(_ => read < count))
            {
                while (starts[column + 1] <= read)
                {
                    column++;
                }

                var index = column * shape[0] + (long)row;
                (last, read) = (row >= 0 && row < shape[0] && index > last ? index : throw Damaged(), read + 1);
                yield return (index, value);
            }

            if (read != count)
            {
                throw Damaged();
            }
        }

        IEnumerable<ReadOnlyMemory<double>> Dense()
        {
            var (count, piece) = (shape[0] * shape[1], new double[PieceLength]);
            CheckCount(name, count);
            using var next = Entries().GetEnumerator();
            var more = next.MoveNext();
            for (var start = 0L; start < count; start += PieceLength)
            {
                Array.Clear(piece);
                for (; more && next.Current.Index < start + PieceLength; more = next.MoveNext())
                {
                    piece[next.Current.Index - start] = next.Current.Value;
                }

                yield return piece.AsMemory(0, (int)Math.Min(PieceLength, count - start));
            }
        }

        return new(name, shape, true, Dense()) { Sparse = Entries() };
    }

    /// <summary>All values in stored order. An array that comes from a stream can be read only once.</summary>
    public IEnumerable<double> Values()
    {
        foreach (var piece in Pieces)
        {
            for (var i = 0; i < piece.Length; i++)
            {
                yield return piece.Span[i];
            }
        }
    }
}
