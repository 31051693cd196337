using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>Products of rows in double precision, for results that must be exact to many digits.</summary>
internal static class DoubleRows
{
    /// <summary>Over the length of the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        var (sums, i) = (Vector<double>.Zero, 0);
        for (; i + Vector<double>.Count <= first.Length; i += Vector<double>.Count)
        {
            sums += new Vector<double>(first[i..]) * new Vector<double>(second[i..]);
        }

        var sum = Vector.Sum(sums);
        for (; i < first.Length; i++)
        {
            sum += first[i] * second[i];
        }

        return sum;
    }

    /// <summary>The dot product of every pair of rows.</summary>
    public static Triangle Products(double[][] rows)
    {
        var products = new Triangle(rows.Length);
        for (var i = 0; i < rows.Length; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                products.Row(i)[j] = Dot(rows[i], rows[j]);
            }
        }

        return products;
    }
}
