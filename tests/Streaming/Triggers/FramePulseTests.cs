using NoiseSynergy.Streaming.Triggers;

namespace NoiseSynergy.Tests.Streaming.Triggers;

/// <summary>
/// Frames are 100 ticks apart. After 7 to skip, each sequence has 20, of which the last 12 are the repeat.
/// </summary>
public sealed class FramePulseTests : IRepeatSink
{
    private static readonly long[] Onsets = [1500, 3500, 5500, 7500];

    private readonly List<long> found = [];
    private readonly List<string> faults = [];

    private static IEnumerable<long> Clean => Enumerable.Range(0, 87).Select(frame => 100L * frame);

    public static TheoryData<int> Frames => [.. Enumerable.Range(1, 85).Where(frame => frame % 4 == 3)];

    [Fact]
    public void Repeats_start_at_skip_plus_offset_and_an_incomplete_last_one_is_dropped()
    {
        Decode(Clean.Concat(Enumerable.Range(87, 12).Select(frame => 100L * frame)));

        Assert.Equal(Onsets, found);
        Assert.Empty(faults);
    }

    [Theory]
    [MemberData(nameof(Frames))]
    public void A_lost_pulse_is_reported_and_shifts_nothing(int frame)
    {
        Decode(Clean.Where(tick => tick != 100 * frame));

        Assert.Equal(Onsets, found);
        Assert.Contains("lost", Assert.Single(faults), StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Frames))]
    public void A_doubled_pulse_is_reported_and_shifts_nothing(int frame)
    {
        Decode(Clean.Append(100 * frame + 1 + frame / 2).Order());

        Assert.Equal(Onsets, found);
        Assert.Contains("extra", Assert.Single(faults), StringComparison.Ordinal);
    }

    [Fact]
    public void Pauses_between_sequences_are_normal_and_expose_a_pulse_lost_beside_one()
    {
        static long Paused(long tick) => tick + (tick + 1300) / 2000 * 5030;

        Decode(Clean.Where(tick => tick != 2700).Select(Paused));

        Assert.Equal([Paused(1500), Paused(5500), Paused(7500)], found);
        Assert.Contains("19 frame pulses and not 20", Assert.Single(faults), StringComparison.Ordinal);
    }

    void IRepeatSink.Start(long onset) => found.Add(onset);

    void IRepeatSink.Abort(long onset) => found.Remove(onset);

    void IRepeatSink.Fault(long tick, string what) => faults.Add(what);

    private void Decode(IEnumerable<long> pulses)
    {
        var decoder = IPulseDecoder.Create(FramePattern.Parse("skip=7,period=20,offset=8"), 0, this);
        pulses.ToList().ForEach(decoder.Add);
        decoder.End();
    }
}
