using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>Counting bits.</summary>
internal static class BitVectors
{
    /// <summary>A word whose lowest <paramref name="count"/> bits are set; all of them from 64 up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Ones(int count) => count >= 64 ? ulong.MaxValue : (1UL << count) - 1;

    /// <summary>The number of positions set in both vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long CountBoth(ReadOnlySpan<ulong> a, ReadOnlySpan<ulong> b)
    {
        var (x, y) = (0, MemoryMarshal.Cast<ulong, Vector<ulong>>(b).Length);
        var total = Vector<ulong>.Zero;
        var left = MemoryMarshal.Cast<ulong, Vector<ulong>>(a)[..y];
        var right = MemoryMarshal.Cast<ulong, Vector<ulong>>(b);
        while (x < y)
        {
            // A byte holds the counts of 31 vectors before it overflows.
            var bytes = Vector<byte>.Zero;
            for (var end = Math.Min(y, x + 31); x < end; x++)
            {
                bytes += CountPerByte(left[x] & right[x]);
            }

            total += SumBytes(bytes);
        }

        var count = (long)Vector.Sum(total);
        for (var i = y * Vector<ulong>.Count; i < b.Length; i++)
        {
            count += BitOperations.PopCount(a[i] & b[i]);
        }

        return count;
    }

    /// <summary>The number of bits set in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<ulong> CountPerLane(Vector<ulong> words) => SumBytes(CountPerByte(words));

    /// <summary>Converts integers below 2^52, which only AVX-512 has an instruction for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> ToDouble(Vector<ulong> small)
    {
        var magic = new Vector<double>(1L << 52);
        return Vector.AsVectorDouble(small | Vector.AsVectorUInt64(magic)) - magic;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<byte> CountPerByte(Vector<ulong> words)
    {
        var nibbles = new Vector<ulong>(0x0F0F0F0F0F0F0F0F);
        if (Avx2.IsSupported && Vector<ulong>.Count == 4)
        {
            var table = Vector256.Create(0x0302020102010100UL, 0x0403030203020201, 0x0302020102010100, 0x0403030203020201).AsByte();
            var low = Avx2.Shuffle(table, (words & nibbles).AsVector256().AsByte());
            var high = Avx2.Shuffle(table, ((words >> 4) & nibbles).AsVector256().AsByte());
            return (low + high).AsVector();
        }

        var pairs = new Vector<ulong>(0x3333333333333333);
        words -= (words >> 1) & new Vector<ulong>(0x5555555555555555);
        words = (words & pairs) + ((words >> 2) & pairs);
        return Vector.AsVectorByte((words + (words >> 4)) & nibbles);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<ulong> SumBytes(Vector<byte> bytes)
    {
        if (Avx2.IsSupported && Vector<ulong>.Count == 4)
        {
            return Avx2.SumAbsoluteDifferences(bytes.AsVector256(), Vector256<byte>.Zero).AsUInt64().AsVector();
        }

        var even = new Vector<ulong>(0x00FF00FF00FF00FF);
        var sums = (Vector.AsVectorUInt64(bytes) & even) + ((Vector.AsVectorUInt64(bytes) >> 8) & even);
        sums += sums >> 16;
        return (sums + (sums >> 32)) & new Vector<ulong>(0xFFFF);
    }
}
