using System.Numerics;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Estimators.Numerics;

/// <summary>
/// Spreads consecutive bits over the lanes of a vector. Unlike a loop over the set bits, it has no branch to
/// mispredict.
/// </summary>
internal readonly struct LaneBits()
{
    private static readonly Vector<int> Powers = new([
        .. Enumerable.Range(0, Vector<int>.Count).Select(lane => 1 << lane),
    ]);

    private readonly Vector<int> powers = Powers;

    /// <summary>
    /// <paramref name="value"/> in the lanes whose bit is set, from the lowest up, and zero in the others.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Keep<T>(ulong bits, Vector<T> value) =>
        Vector.Equals(new Vector<int>((int)bits) & powers, powers).As<int, T>() & value;
}
