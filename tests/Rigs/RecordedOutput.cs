using NoiseSynergy.Rigs.Session;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Rigs;

/// <summary>Keeps what a bridge sends. Runs count from 0, which has no name.</summary>
internal sealed class RecordedOutput : IRigOutput
{
    private long newestWatermark = long.MinValue;

    public int Run { get; private set; }

    public List<(int Run, long Tick)> Onsets { get; } = [];

    public List<(int Run, long Tick)> Aborted { get; } = [];

    public List<string> Warnings { get; } = [];

    public long NewestWatermark => Interlocked.Read(ref newestWatermark);

    /// <summary>For a stimulus of half a second on line 3.</summary>
    public RigSession Session() =>
        new(new() { Lines = new Dictionary<int, string> { [3] = "a" } }, [new("a", Duration.FromSeconds(0.5))], this);

    public void Start(double clockRate) => Assert.Equal(Acquisition.Rate, clockRate);

    public void NewRun() => (Run, newestWatermark) = (Run + 1, long.MinValue);

    public void Spike(string unit, long tick) => Assert.InRange(tick, NewestWatermark, long.MaxValue);

    public void Onset(string stimulus, long tick) => Onsets.Add((Run, tick));

    public void Abort(string stimulus, long onset) => Aborted.Add((Run, onset));

    public void Watermark(long tick) => Assert.True(Interlocked.Exchange(ref newestWatermark, tick) < tick);

    public void Warn(string message) => Warnings.Add(message);

    public void Status(string message) { }
}
