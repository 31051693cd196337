using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Events;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Recordings;

/// <summary>What a reader found in a file. Times are in nanoseconds.</summary>
internal sealed class SpikeFile : IDisposable
{
    private readonly Dictionary<string, uint> numbers = [];
    private readonly List<Unit> units = [];

    public IReadOnlyList<Unit> Units => units;

    public SpikeSorter Spikes { get; } = new();

    /// <summary>The repeats, if the file itself marks them.</summary>
    public IReadOnlyList<Onset>? Onsets { get; set; }

    /// <summary>The length of a repeat, if the file itself gives it.</summary>
    public Duration? Duration { get; set; }

    /// <summary>When recording stopped, if the file says.</summary>
    public long? End { get; set; }

    /// <summary>The number of the unit with this name, which is added if it is new.</summary>
    public uint Unit(ReadOnlySpan<char> name)
    {
        if (numbers.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var number))
        {
            return number;
        }

        if (units.Count == Limits.Units)
        {
            throw Refuse.OverLimit($"The file has more than the limit of {Limits.Units} units. Check that the right column or axis is taken for units.");
        }

        units.Add(new(name.ToString()));
        return numbers[units[^1].Name] = (uint)units.Count - 1;
    }

    public void Dispose() => Spikes.Dispose();
}
