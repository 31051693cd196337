using NoiseSynergy.Recordings.Containers.Arrays;

namespace NoiseSynergy.Recordings.Containers.Matlab;

internal enum MatKind
{
    Numbers,
    Sparse,
    Text,
    Cells,
    Struct,
    Other,
}

/// <summary>
/// The outline of a MATLAB value, in either version of the format. A struct array is one struct whose fields are cells.
/// </summary>
internal sealed record MatValue(MatKind Kind, long[] Shape)
{
    /// <summary>A variable that is nested deeper, has more parts or holds longer text is listed and not read.</summary>
    public const int Deepest = 8,
        MostParts = 2_000_000,
        LongestText = 1 << 16;

    public static MatValue Empty { get; } = new(MatKind.Numbers, [0, 0]);

    public static MatValue Other { get; } = new(MatKind.Other, [1]);

    /// <summary>Where the format finds its numbers.</summary>
    public long Place { get; init; }

    /// <summary>The rows of a text, or the fields of a struct.</summary>
    public string[] Names { get; init; } = [];

    /// <summary>The cells, or a struct's value for each field.</summary>
    public MatValue[] Items { get; init; } = [];

    /// <summary>Its cells are one field of a struct array.</summary>
    public bool IsField { get; init; }

    public double Count => Variable.CountOf(Shape);

    private bool IsNumeric => Kind is MatKind.Numbers or MatKind.Sparse;

    private bool IsList => Kind == MatKind.Cells && Shape.Count(length => length > 1) <= 1;

    /// <summary>The letters of a matrix of text come column by column.</summary>
    public static MatValue OfText(string letters, long[] shape)
    {
        var rows = shape is [> 1 and var several, _] && Variable.CountOf(shape) == letters.Length ? (int)several : 1;
        string Row(int row) =>
            string.Concat(Enumerable.Range(0, letters.Length / rows).Select(column => letters[column * rows + row]))
                .TrimEnd();
        return letters.Length == 0
            ? Empty
            : new(MatKind.Text, [rows]) { Names = [.. Enumerable.Range(0, rows).Select(Row)] };
    }

    /// <summary>Everything in it, as flat arrays.</summary>
    /// <param name="name">Its own.</param>
    /// <param name="read">Reads numeric values, which are given in the order that they are stored.</param>
    public IEnumerable<Variable> Variables(string name, Func<string, MatValue[], IEnumerable<NumericArray>> read)
    {
        MatValue[] filled = [.. Items.Where(item => item.Count > 0)];
        bool Holds(Predicate<MatValue> test) => filled.Length > 0 && Array.TrueForAll(filled, test);
        IEnumerable<Variable> Within(MatValue inner, string own) =>
            inner.Variables(own, read).Select(variable => variable with { IsGathered = true });
        return Kind switch
        {
            MatKind.Other => [Variable.OfObject(name)],
            MatKind.Text => [new(name, Shape, () => []) { Texts = () => Names }],
            MatKind.Struct => Names
                .Zip(Items)
                .SelectMany(field => field.Second.Variables($"{name}.{field.First}", read)),
            not MatKind.Cells => [new(name, Shape, () => read(name, [this])) { IsSparse = Kind == MatKind.Sparse }],
            _ when IsField && Holds(item => item is { Kind: MatKind.Numbers, Count: 1 }) =>
            [
                new(name, Shape, () => [new(name, Shape, true, Scalars(read(name, Items)))]) { IsGathered = true },
            ],
            _ when Array.TrueForAll(filled, item => item.IsNumeric) =>
            [
                new(name, Shape, () => read(name, Items))
                {
                    Cells = [.. Items.Select(item => item.Shape)],
                    IsGathered = IsField,
                },
            ],
            _ when Holds(item => item is { Kind: MatKind.Text, Count: 1 }) =>
            [
                new(name, Shape, () => []) { Texts = () => Items.Select(item => item.Names.FirstOrDefault("")) },
            ],
            _ when Items is [var only] => Within(only, name),
            _ when Holds(item => item.Kind == MatKind.Struct && item.Names.SequenceEqual(filled[0].Names))
                    && (double)Items.Length * filled[0].Names.Length <= MostParts => filled[0]
                .Names.SelectMany((field, i) => Within(Field(i), $"{name}.{field}")),
            _ when IsList
                    && Holds(item => item.IsList && item.Count == filled[0].Count)
                    && Count * filled[0].Count <= MostParts => Within(Joined(filled[0].Items.Length), name)
                .Select(variable => variable with { CellsByRow = true }),
            _ => [Variable.OfObject(name)],
        };
    }

    private static IEnumerable<ReadOnlyMemory<double>> Scalars(IEnumerable<NumericArray> cells) =>
        cells.Select(cell => new ReadOnlyMemory<double>([cell.Values().FirstOrDefault(double.NaN)]));

    private MatValue Field(int field) =>
        this with
        {
            Items = [.. Items.Select(item => item.Count > 0 ? item.Items[field] : Empty)],
            IsField = true,
        };

    private MatValue Joined(int width) =>
        new(MatKind.Cells, [Items.Length, width])
        {
            Items = [.. Items.SelectMany(item => item.Count > 0 ? item.Items : Enumerable.Repeat(Empty, width))],
        };
}
