namespace NoiseSynergy.Recordings.Containers.Arrays;

/// <summary>A named array in a NumPy or MATLAB file, which is read only if it is wanted.</summary>
/// <param name="Name">Fields of a struct are "struct.field".</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="IsCells">Whether each element is itself an array.</param>
/// <param name="Read">
/// The one array or, for cells, each in turn with the first axis fastest. Read each before asking for the next.
/// </param>
internal sealed record Variable(
    string Name,
    IReadOnlyList<long> Shape,
    bool IsCells,
    Func<IEnumerable<NumericArray>> Read
)
{
    /// <summary>The most values that are held at once: 800 MB of them.</summary>
    public const double MostInMemory = 1e8;

    /// <summary>Its elements as text, if they are text or cells. Cells that hold something else are damage.</summary>
    public Func<IEnumerable<string>>? Texts { get; init; }

    public bool IsText => Texts is not null && !IsCells;

    /// <summary>The number of axes longer than one.</summary>
    public int Rank => Shape.Count(length => length > 1);

    public bool IsVector => Texts is null && !IsCells && Rank <= 1;

    public double Count => Shape.Aggregate(1.0, (product, length) => product * length);

    public IEnumerable<double> Values() => Read().SelectMany(array => array.Values());

    public override string ToString() => $"{Name} ({string.Join(" x ", Shape)}{(IsCells ? " cells" : "")})";
}
