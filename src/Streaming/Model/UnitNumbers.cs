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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGet(uint number, out ushort index)
    {
        var small = ofSmall;
        if (number < small.Length && small[number] > 0)
        {
            index = (ushort)(small[number] - 1);
            return true;
        }

        return indices.TryGetValue(number, out index);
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
