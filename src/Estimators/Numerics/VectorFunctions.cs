using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// The framework's Vector.Exp and Vector.Log handle every special value, are never inlined, and run many times slower
/// until the runtime has recompiled them, which is most of a short run. These are as exact within their stated ranges.
/// </summary>
internal static class VectorFunctions
{
    /// <summary>From −80 to 80: with x = k ln 2 + r, 2^k times the polynomial of least relative error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x)
    {
        // Adding this rounds to a whole number, and leaves that in the lowest bits.
        const float Rounder = 3 << 22;

        var shifted = MultiplyAdd(x, new(1.44269504f), Rounder);
        var k = shifted - new Vector<float>(Rounder);
        var r = Vector.MultiplyAddEstimate(
            k,
            new(2.12194440e-4f),
            Vector.MultiplyAddEstimate(k, new(-0.693359375f), x)
        );
        var high = MultiplyAdd(r, MultiplyAdd(r, new(0.008290229f), 0.04189839f), 0.1666764f);
        var series = MultiplyAdd(r, MultiplyAdd(r, MultiplyAdd(r, high, 0.49999145f), 0.9999997f), 1);
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.AsVectorInt32(shifted) << 23));
    }

    /// <summary>
    /// For positive normal numbers: with x = 2^k m and m near 1, k ln 2 plus the series of 2 artanh((m − 1)/(m + 1)).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Log(Vector<double> x)
    {
        const ulong One = 0x3FF0000000000000,
            RootOfHalf = 0x3FE6A09E667F3BCD;
        var exponent = (Vector.AsVectorUInt64(x) + new Vector<ulong>(One - RootOfHalf)) >> 52;
        var m = Vector.AsVectorDouble(Vector.AsVectorUInt64(x) - (exponent << 52) + new Vector<ulong>(One));
        var s = (m - Vector<double>.One) / (m + Vector<double>.One);
        var z = s * s;
        var w = z * z;
        var even =
            new Vector<double>(2.0 / 3)
            + w
                * (
                    new Vector<double>(2.0 / 7)
                    + w * (new Vector<double>(2.0 / 11) + w * (new Vector<double>(2.0 / 15) + w * (2.0 / 19)))
                );
        var odd =
            new Vector<double>(2.0 / 5)
            + w * (new Vector<double>(2.0 / 9) + w * (new Vector<double>(2.0 / 13) + w * (2.0 / 17)));
        return (BitVectors.ToDouble(exponent) - new Vector<double>(1023)) * 0.6931471805599453
            + (s + s + s * z * (even + z * odd));
    }

    /// <inheritdoc cref="Log(Vector{double})"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> x)
    {
        const int RootOfHalf = 0x3F3504F3;
        var exponent = (Vector.AsVectorInt32(x) - new Vector<int>(RootOfHalf)) >> 23;
        var m = Vector.AsVectorSingle(Vector.AsVectorInt32(x) - (exponent << 23));
        var s = (m - Vector<float>.One) / (m + Vector<float>.One);
        var z = s * s;
        var series = MultiplyAdd(z, MultiplyAdd(z, MultiplyAdd(z, new(2f / 7), 2f / 5), 2f / 3), 2);
        return Vector.MultiplyAddEstimate(Vector.ConvertToSingle(exponent), new(0.69314718f), s * series);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> MultiplyAdd(Vector<float> a, Vector<float> b, float c) =>
        Vector.MultiplyAddEstimate(a, b, new(c));
}
