using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>Counting and moving bits.</summary>
internal static class BitVectors
{
    private const ulong Nibbles = 0x0F0F0F0F0F0F0F0F;

    // The number of bits set in 0 to 7 and in 8 to 15, a byte for each.
    private const ulong LowCounts = 0x0302020102010100;
    private const ulong HighCounts = 0x0403030203020201;

    /// <summary>A word whose lowest <paramref name="count"/> bits are set; all of them from 64 up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Ones(int count) => count >= 64 ? ulong.MaxValue : (1UL << count) - 1;

    /// <summary>How many bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Count(ReadOnlySpan<ulong> words)
    {
        var count = 0;
        foreach (var word in words)
        {
            count += BitOperations.PopCount(word);
        }

        return count;
    }

    /// <summary>Turns 64 words about their diagonal, by swapping ever smaller squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Transpose(ulong* words)
    {
        var mask = 0xFFFFFFFFUL;
        for (var width = 32; width > 0; width >>= 1, mask ^= mask << width)
        {
            var step = width >= Vector<ulong>.Count ? Vector<ulong>.Count : 1;
            for (nint i = 0; i < 64; i = (i + step + width) & ~width)
            {
                ulong* low = words + i,
                    high = low + width;
                if (step > 1)
                {
                    var changed = ((Vector.Load(low) >> width) ^ Vector.Load(high)) & new Vector<ulong>(mask);
                    (Vector.Load(low) ^ (changed << width)).Store(low);
                    (Vector.Load(high) ^ changed).Store(high);
                }
                else
                {
                    var changed = ((*low >> width) ^ *high) & mask;
                    (*low, *high) = (*low ^ (changed << width), *high ^ changed);
                }
            }
        }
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
