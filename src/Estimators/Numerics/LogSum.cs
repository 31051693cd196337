using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// A sum of logarithms in each lane, kept as a product whose exponent is moved out before it can underflow.
/// </summary>
internal struct LogSum()
{
    private const long ExponentBits = 0x7FF0000000000000;

    private Vector<double> product = Vector<double>.One;
    private Vector<long> exponent = Vector<long>.Zero;

    public readonly Vector<double> Value => Vector.Log(product) + Vector.ConvertToDouble(exponent) * Math.Log(2);

    /// <summary>Adds the logarithm of a positive number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector<double> factor)
    {
        var bits = Vector.AsVectorInt64(product * factor);
        exponent += (bits >>> 52) - new Vector<long>(1023);
        product = Vector.AsVectorDouble(
            Vector.AndNot(bits, new Vector<long>(ExponentBits)) | Vector.AsVectorInt64(Vector<double>.One)
        );
    }
}
