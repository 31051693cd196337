using System.Numerics;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>The lower half of a symmetric matrix. Rows are padded with zeros to whole vectors.</summary>
internal sealed class Triangle
{
    private readonly int[] starts;

    public Triangle(int size)
    {
        starts = new int[size + 1];
        for (var i = 0; i < size; i++)
        {
            starts[i + 1] = checked(starts[i] + Padded(i + 1));
        }

        Values = new double[starts[size]];
    }

    public int Size => starts.Length - 1;

    public double[] Values { get; }

    public double this[int i, int j] => i >= j ? Values[starts[i] + j] : Values[starts[j] + i];

    /// <summary>The smallest whole number of vectors' worth of doubles that holds <paramref name="count"/>.</summary>
    public static int Padded(int count) =>
        (count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;

    public int Start(int i) => starts[i];

    /// <summary>Columns 0 to i, and the padding.</summary>
    public Span<double> Row(int i) => Values.AsSpan(starts[i], starts[i + 1] - starts[i]);

    public void Add(Triangle other, double weight)
    {
        for (var i = 0; i < Values.Length; i += Vector<double>.Count)
        {
            (new Vector<double>(Values, i) + new Vector<double>(other.Values, i) * weight).CopyTo(Values, i);
        }
    }
}
