using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// The framework's Vector.Exp and Vector.Log handle every special value, are never inlined, and run many times slower
/// until the runtime has recompiled them, which is most of a short run. These are as exact within their stated ranges.
/// </summary>
internal static class VectorFunctions
{
    /// <summary>From −80 to 80: 2^k times a Taylor series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Exp(Vector<float> x)
    {
        var k = Vector.Round(x * 1.44269504f);
        var r = x - k * 0.693359375f + k * 2.12194440e-4f;
        var square = r * r;
        var high =
            new Vector<float>(1f / 24) + r * (1f / 120) + square * (new Vector<float>(1f / 720) + r * (1f / 5040));
        var series = Vector<float>.One + (r + square * (new Vector<float>(0.5f) + r * (1f / 6) + square * high));
        return Vector.AsVectorSingle(Vector.AsVectorInt32(series) + (Vector.ConvertToInt32Native(k) << 23));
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
        var series = new Vector<float>(2f / 3) + z * (new Vector<float>(2f / 5) + z * (2f / 7));
        return Vector.ConvertToSingle(exponent) * 0.69314718f + (s + s + s * z * series);
    }
}
