using System.Runtime.CompilerServices;

namespace NoiseSynergy.Streaming.Model;

/// <summary>The unit that each of one sender's numbers means. Every spike is looked up here.</summary>
internal sealed class UnitNumbers
{
    // Numbers below this, which nearly all are, need no hashing.
    private const int Small = 1 << 14;

    private Dictionary<uint, ushort> indices = [];

    // Each index plus one, or 0.
    private ushort[] ofSmall = [];

    public int Count => indices.Count;

    public UnitNumbers Copy() => new() { indices = new(indices), ofSmall = [.. ofSmall] };

    public bool TryGet(uint number, out ushort index) => indices.TryGetValue(number, out index);

    /// <summary>Looks numbers up until one is large or unknown, and returns how many it did.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int TranslateSmall(ReadOnlySpan<uint> numbers, Span<ushort> found)
    {
        var (small, done) = (ofSmall, 0);
        while (done < found.Length && numbers[done] is var number && number < small.Length && small[number] > 0)
        {
            found[done++] = (ushort)(small[number] - 1);
        }

        return done;
    }

    public void Set(uint number, ushort index)
    {
        indices[number] = index;
        if (number < Small)
        {
            Array.Resize(ref ofSmall, Math.Max(ofSmall.Length, (int)number / 256 * 256 + 256));
            ofSmall[number] = (ushort)(index + 1);
        }
    }
}
