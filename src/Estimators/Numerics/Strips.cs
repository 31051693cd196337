using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// Matrix products on strips: <see cref="Height"/> rows that are stored column by column. A tile of the result then
/// stays in twelve registers, and needs seven loads for twelve multiply-adds.
/// </summary>
internal static unsafe class Strips
{
    /// <summary>How many rows of the second strip a tile has.</summary>
    public const int TileWidth = 4;

    /// <summary>A whole number of tiles either way.</summary>
    public static int Height
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Vector<double>.Count > 4 ? 3 * Vector<double>.Count : 12;
    }

    /// <summary>tile[c × stride + r] += factor × Σ_k a[k][r] b[k][c], for all rows r of one strip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(double* tile, nint stride, double factor, double* a, double* b, int columns)
    {
        var lanes = Vector<double>.Count;
        for (var r = 0; r < Height; r += 3 * lanes)
        {
            Vector<double> s00,
                s01,
                s02,
                s10,
                s11,
                s12,
                s20,
                s21,
                s22,
                s30,
                s31,
                s32;
            s00 = s01 = s02 = s10 = s11 = s12 = s20 = s21 = s22 = s30 = s31 = s32 = default;
            for (double* x = a + r, y = b, end = b + columns * Height; y < end; x += Height, y += Height)
            {
                Vector<double> x0 = Vector.Load(x),
                    x1 = Vector.Load(x + lanes),
                    x2 = Vector.Load(x + 2 * lanes);
                var weight = new Vector<double>(y[0]);
                s00 = Vector.MultiplyAddEstimate(x0, weight, s00);
                s01 = Vector.MultiplyAddEstimate(x1, weight, s01);
                s02 = Vector.MultiplyAddEstimate(x2, weight, s02);
                weight = new(y[1]);
                s10 = Vector.MultiplyAddEstimate(x0, weight, s10);
                s11 = Vector.MultiplyAddEstimate(x1, weight, s11);
                s12 = Vector.MultiplyAddEstimate(x2, weight, s12);
                weight = new(y[2]);
                s20 = Vector.MultiplyAddEstimate(x0, weight, s20);
                s21 = Vector.MultiplyAddEstimate(x1, weight, s21);
                s22 = Vector.MultiplyAddEstimate(x2, weight, s22);
                weight = new(y[3]);
                s30 = Vector.MultiplyAddEstimate(x0, weight, s30);
                s31 = Vector.MultiplyAddEstimate(x1, weight, s31);
                s32 = Vector.MultiplyAddEstimate(x2, weight, s32);
            }

            var scale = new Vector<double>(factor);
            Add(tile + r, scale, s00, s01, s02);
            Add(tile + r + stride, scale, s10, s11, s12);
            Add(tile + r + 2 * stride, scale, s20, s21, s22);
            Add(tile + r + 3 * stride, scale, s30, s31, s32);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double* to, Vector<double> scale, Vector<double> a, Vector<double> b, Vector<double> c)
    {
        var sums = (Vector<double>*)to;
        sums[0] = Vector.MultiplyAddEstimate(a, scale, sums[0]);
        sums[1] = Vector.MultiplyAddEstimate(b, scale, sums[1]);
        sums[2] = Vector.MultiplyAddEstimate(c, scale, sums[2]);
    }
}
