using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>Counting bits.</summary>
internal static class BitVectors
{
    private const ulong Nibbles = 0x0F0F0F0F0F0F0F0F;

    // The number of bits set in 0 to 7 and in 8 to 15, a byte for each.
    private const ulong LowCounts = 0x0302020102010100;
    private const ulong HighCounts = 0x0403030203020201;

    /// <summary>A word whose lowest <paramref name="count"/> bits are set; all of them from 64 up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Ones(int count) => count >= 64 ? ulong.MaxValue : (1UL << count) - 1;

    /// <summary>The number of positions set in both vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long CountBoth(ReadOnlySpan<ulong> a, ReadOnlySpan<ulong> b)
    {
        var wide =
            Avx512BW.IsSupported && Vector512.IsHardwareAccelerated
                ? b.Length - b.Length % (4 * Vector512<ulong>.Count)
                : 0;
        return (wide > 0 ? CountBoth512(a[..wide], b[..wide]) : 0) + CountBothPortably(a[wide..], b[wide..]);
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

    // Full adders, of two instructions each, reduce four vectors to one of carries. Only that one has to be counted.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe long CountBoth512(ReadOnlySpan<ulong> a, ReadOnlySpan<ulong> b)
    {
        Vector512<ulong> ones = default,
            twos = default,
            fours = default;
        fixed (
            ulong* first = a,
                second = b
        )
        {
            for (
                Vector512<ulong>* x = (Vector512<ulong>*)first, y = (Vector512<ulong>*)second;
                y < second + b.Length;
                x += 4, y += 4
            )
            {
                var carries = Add(ref ones, x[0] & y[0], x[1] & y[1]);
                fours += Count(Add(ref twos, carries, Add(ref ones, x[2] & y[2], x[3] & y[3])));
            }
        }

        return (long)Vector512.Sum((fours << 2) + (Count(twos) << 1) + Count(ones));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<ulong> Add(ref Vector512<ulong> sum, Vector512<ulong> x, Vector512<ulong> y)
        {
            const byte Majority = 0xE8,
                Parity = 0x96;
            var carry = Avx512F.TernaryLogic(sum, x, y, Majority);
            sum = Avx512F.TernaryLogic(sum, x, y, Parity);
            return carry;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector512<ulong> Count(Vector512<ulong> words)
        {
            var table = Vector512
                .Create(LowCounts, HighCounts, LowCounts, HighCounts, LowCounts, HighCounts, LowCounts, HighCounts)
                .AsByte();
            var nibbles = Vector512.Create(Nibbles);
            var bytes =
                Avx512BW.Shuffle(table, (words & nibbles).AsByte())
                + Avx512BW.Shuffle(table, ((words >> 4) & nibbles).AsByte());
            return Avx512BW.SumAbsoluteDifferences(bytes, Vector512<byte>.Zero).AsUInt64();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long CountBothPortably(ReadOnlySpan<ulong> a, ReadOnlySpan<ulong> b)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<byte> CountPerByte(Vector<ulong> words)
    {
        var nibbles = new Vector<ulong>(Nibbles);
        if (Avx2.IsSupported && Vector<ulong>.Count == 4)
        {
            var table = Vector256.Create(LowCounts, HighCounts, LowCounts, HighCounts).AsByte();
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
