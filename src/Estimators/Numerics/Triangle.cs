using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// The lower half of a symmetric matrix. It is padded with zeros to whole <see cref="Strips"/> of equally long rows.
/// </summary>
internal sealed class Triangle
{
    private readonly int[] starts;

    public Triangle(int size)
    {
        (Size, starts) = (size, new int[Padded(size) + 1]);
        for (var i = 1; i < starts.Length; i++)
        {
            starts[i] = checked(starts[i - 1] + Padded(i));
        }

        Values = new double[starts[^1]];
    }

    public int Size { get; }

    public double[] Values { get; }

    public double this[int i, int j] => i >= j ? Values[starts[i] + j] : Values[starts[j] + i];

    /// <summary>Rounds up to whole strips, which are whole vectors too.</summary>
    public static int Padded(int count) => (count + Strips.Height - 1) / Strips.Height * Strips.Height;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Start(int i) => starts[i];

    /// <summary>Columns 0 to i, and the padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int i) => Values.AsSpan(starts[i], starts[i + 1] - starts[i]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Triangle other, double weight)
    {
        for (var i = 0; i < Values.Length && weight != 0; i += Vector<double>.Count)
        {
            (new Vector<double>(Values, i) + new Vector<double>(other.Values, i) * weight).CopyTo(Values, i);
        }
    }
}
