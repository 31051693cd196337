namespace NoiseSynergy.Recordings.Containers.Arrays;

/// <summary>A named array in a NumPy or MATLAB file, which is read only if it is wanted.</summary>
/// <param name="Name">Fields of a struct are "struct.field".</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="Read">The one array or, for cells, each in turn. Read each before asking for the next.</param>
internal sealed record Variable(string Name, IReadOnlyList<long> Shape, Func<IEnumerable<NumericArray>> Read)
{
    /// <summary>The most values that are held at once: 800 MB of them.</summary>
    public const double MostInMemory = 1e8;

    private const int MostRemembered = 1 << 16;

    /// <summary>Its elements, if they are text.</summary>
    public Func<IEnumerable<string>>? Texts { get; init; }

    /// <summary>The shape of each element, if those are arrays themselves.</summary>
    public IReadOnlyList<long[]>? Cells { get; init; }

    /// <summary>Its cells come with the last axis fastest, and not the first.</summary>
    public bool CellsByRow { get; init; }

    /// <summary>It is gathered from the elements of a struct array, or from cells within cells.</summary>
    public bool IsGathered { get; init; }

    public bool IsSparse { get; init; }

    /// <summary>Objects are listed, but never read.</summary>
    public bool IsObject { get; private init; }

    public bool IsCells => Cells is not null;

    public bool IsText => Texts is not null;

    /// <summary>The number of axes longer than one.</summary>
    public int Rank => Shape.Count(length => length > 1);

    public bool IsVector => !IsText && !IsCells && Rank <= 1;

    public double Count => CountOf(Shape);

    /// <summary>The name within its struct.</summary>
    public string Field => Name[(Name.LastIndexOf('.') + 1)..];

    /// <summary>That of the struct, with its dot.</summary>
    public string Parent => Name[..^Field.Length];

    public static Variable OfObject(string name) => new(name, [], () => []) { IsObject = true };

    public static Variable OfValues(string name, double[] values) =>
        new(name, [values.Length], () => [new(name, [values.Length], true, [values])]);

    public static double CountOf(IEnumerable<long> shape) =>
        shape.Aggregate(1.0, (product, length) => product * length);

    public IEnumerable<double> Values() => Read().SelectMany(array => array.Values());

    /// <summary>Its elements as names. One that is not a number is empty.</summary>
    public IEnumerable<string> Labels()
    {
        Dictionary<double, string> known = [];
        string Label(double value)
        {
            if (known.Count == MostRemembered)
            {
                known.Clear();
            }

            return known.GetValueOrDefault(value)
                ?? (known[value] = double.IsFinite(value) ? NumericArray.AsName(value) : "");
        }

        return Texts?.Invoke() ?? Values().Select(Label);
    }

    public override string ToString() =>
        IsObject
            ? $"{Name} (cannot be read)"
            : $"{Name} ({string.Join(" x ", Shape)}{(IsCells ? " cells" : IsText ? " text" : "")})";
}
