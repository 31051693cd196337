using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// The SplitMix64 generator. Unlike a seeded <see cref="Random"/> it costs nothing to create, so every chunk of work
/// has its own stream and results do not depend on which thread ran it.
/// </summary>
internal struct SplitMix
{
    private ulong state;

    public SplitMix(params ReadOnlySpan<int> seeds)
    {
        foreach (var seed in seeds)
        {
            state = NextBits() ^ (uint)seed;
        }

        state = NextBits();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        var z = state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>Uniform in [0, <paramref name="count"/>).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int count) => (int)((NextBits() >> 32) * (ulong)count >> 32);

    /// <summary>Uniform in [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>Standard normal, by the method of Box and Muller.</summary>
    public float NextNormal() =>
        MathF.Sqrt(-2 * MathF.Log((float)(1 - NextDouble()))) * MathF.Cos(2 * MathF.PI * (float)NextDouble());

    /// <summary>The numbers below <paramref name="count"/> in random order.</summary>
    public int[] Permutation(int count)
    {
        var order = new int[count];
        for (var i = 0; i < count; i++)
        {
            var j = Next(i + 1);
            order[i] = order[j];
            order[j] = i;
        }

        return order;
    }
}
