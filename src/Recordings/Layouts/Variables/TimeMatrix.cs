using NoiseSynergy.Recordings.Containers.Arrays;

namespace NoiseSynergy.Recordings.Layouts.Variables;

/// <summary>A matrix that holds spike times and not counts: a table of them, or trains padded to one length.</summary>
internal sealed class TimeMatrix
{
    /// <summary>With no fraction and no NaN among this many values, it holds counts.</summary>
    private const int Searched = 400_000;

    private readonly Variable matrix;
    private readonly double[] values;
    private readonly bool firstAxisFastest;

    private TimeMatrix(Variable matrix) =>
        (this.matrix, values, firstAxisFastest) = (
            matrix,
            [.. matrix.Values()],
            matrix.Read().Select(array => array.FirstAxisFastest).First()
        );

    /// <summary>
    /// Null if it is too large to hold, or looks like counts and is not <paramref name="known"/> to be times.
    /// </summary>
    public static TimeMatrix? Of(Variable matrix, bool known) =>
        matrix is { IsCells: false, IsSparse: false, Rank: > 1, Count: > 0 and <= Variable.MostInMemory }
        && (known || matrix.Values().Take(Searched).Any(value => !double.IsInteger(value)))
            ? new(matrix)
            : null;

    /// <summary>The columns of a table that has this many, whichever way it lies. Null if it has not.</summary>
    public Variable[]? Columns(int count) =>
        matrix.Shape is [var rows, var columns] && (columns == count || rows == count)
            ? [.. Lines(columns == count ? 0 : 1).Select(line => Variable.OfValues(matrix.Name, [.. line]))]
            : null;

    /// <summary>
    /// As cells, if its times rise along one axis and are followed by nothing but NaN or zeros. Otherwise null.
    /// </summary>
    public Variable? Trains()
    {
        static double[] Unpadded(IEnumerable<double> line) =>
            [.. line.Reverse().SkipWhile(time => double.IsNaN(time) || time == 0).Reverse()];
        static bool Rises(double[] train) => train.Zip(train.Skip(1)).All(pair => pair.First <= pair.Second);
        foreach (
            var axis in Enumerable
                .Range(0, matrix.Shape.Count)
                .Where(axis => matrix.Shape[axis] > 1)
                .OrderByDescending(axis => matrix.Shape[axis])
        )
        {
            if (Lines(axis).Select(Unpadded).All(Rises))
            {
                double[][] trains = [.. Lines(axis).Select(Unpadded)];
                return new(matrix.Name, [.. matrix.Shape.Where((_, other) => other != axis)], () =>
                    trains.Select(train => new NumericArray(matrix.Name, [train.Length], true, [train]))
                )
                {
                    Cells = [.. trains.Select(train => new long[] { train.Length })],
                    CellsByRow = !firstAxisFastest,
                };
            }
        }

        return null;
    }

    // Along one axis, in the stored order of the others.
    private IEnumerable<IEnumerable<double>> Lines(int axis)
    {
        var (length, stride) = (
            (int)matrix.Shape[axis],
            (int)Variable.CountOf(firstAxisFastest ? matrix.Shape.Take(axis) : matrix.Shape.Skip(axis + 1))
        );
        return Enumerable
            .Range(0, values.Length / length)
            .Select(line =>
                Enumerable.Range(0, length).Select(i => values[(line / stride * length + i) * stride + line % stride])
            );
    }
}
