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
    public long Count => Shape.Aggregate(1L, (product, length) => product * length);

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
