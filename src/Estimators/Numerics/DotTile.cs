using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>The dot products of four rows with two, which share their loads.</summary>
internal static unsafe class DotTile
{
    /// <summary>Writes a[r]·b[c] to dots[2r + c]. The length is a whole number of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compute(double** a, double* b0, double* b1, int length, double* dots)
    {
        double* a0 = a[0],
            a1 = a[1],
            a2 = a[2],
            a3 = a[3];
        Vector<double> s00 = default,
            s01 = default,
            s10 = default,
            s11 = default;
        Vector<double> s20 = default,
            s21 = default,
            s30 = default,
            s31 = default;
        for (nint k = 0; k < length; k += Vector<double>.Count)
        {
            Vector<double> y0 = Vector.Load(b0 + k),
                y1 = Vector.Load(b1 + k),
                x = Vector.Load(a0 + k);
            s00 = Vector.MultiplyAddEstimate(x, y0, s00);
            s01 = Vector.MultiplyAddEstimate(x, y1, s01);
            x = Vector.Load(a1 + k);
            s10 = Vector.MultiplyAddEstimate(x, y0, s10);
            s11 = Vector.MultiplyAddEstimate(x, y1, s11);
            x = Vector.Load(a2 + k);
            s20 = Vector.MultiplyAddEstimate(x, y0, s20);
            s21 = Vector.MultiplyAddEstimate(x, y1, s21);
            x = Vector.Load(a3 + k);
            s30 = Vector.MultiplyAddEstimate(x, y0, s30);
            s31 = Vector.MultiplyAddEstimate(x, y1, s31);
        }

        dots[0] = Vector.Sum(s00);
        dots[1] = Vector.Sum(s01);
        dots[2] = Vector.Sum(s10);
        dots[3] = Vector.Sum(s11);
        dots[4] = Vector.Sum(s20);
        dots[5] = Vector.Sum(s21);
        dots[6] = Vector.Sum(s30);
        dots[7] = Vector.Sum(s31);
    }
}
