using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Admission;

public sealed class ClockTests : IDisposable
{
    private readonly Bench bench = new();

    private IEnumerable<string> Codes => bench.Update.Warnings.Select(warning => warning.Code);

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(10_000_000, false)]
    [InlineData(10_000_000, true)]
    [InlineData(long.MaxValue, false)]
    [InlineData(long.MaxValue, true)]
    public void One_wild_timestamp_closes_nothing_and_is_reported(long wild, bool asWatermark)
    {
        bench.Send(onsets: [0, 100, 200], spikes: [1]);
        bench.Send(spikes: asWatermark ? [12] : [12, wild], watermark: asWatermark ? wild : null);
        Assert.Equal(3, bench.Progress.Open);

        bench.Send(spikes: [25, 115, 225], watermark: 230);

        Assert.Equal("111 010 001", bench.Fired());
        Assert.Equal(["wild_timestamps"], Codes);
    }

    [Fact]
    public void A_real_jump_is_followed_and_reported()
    {
        bench.Send(onsets: [0], spikes: [1]);
        bench.Send(onsets: [4_000_000], spikes: [4_000_010, 4_000_020], watermark: 4_000_030);

        Assert.Equal("100 011", bench.Fired());
        Assert.Equal(["clock_jump"], Codes);
    }

    [Fact]
    public void After_a_reset_the_open_repeat_is_aborted_and_the_same_ticks_are_new_repeats()
    {
        bench.Send(onsets: [0], spikes: [1], watermark: 9_000);
        bench.Send(watermark: 18_000);
        bench.Send(onsets: [20_000], spikes: [20_001], watermark: 20_010);

        bench.Send(onsets: [0], spikes: [15, 16, 17], watermark: 30);
        bench.Send(onsets: [100], spikes: [125], watermark: 130);

        Assert.Equal("100 010 001", bench.Fired());
        Assert.Equal((new StimulusProgress("a", 3, 0, 1, 0), 0), (bench.Progress, bench.Update.Spikes.Late));
        Assert.Equal(["clock_reset"], Codes);
    }

    [Fact]
    public void A_32_bit_counter_may_wrap_with_spikes_and_onsets_from_different_sources()
    {
        const long End = int.MaxValue,
            Start = int.MinValue;
        bench.Send(onsets: [End - 100], source: "triggers");
        bench.Send(spikes: [End - 99, End - 10]);
        bench.Send(spikes: [Start + 5]);
        bench.Send(spikes: [Start + 9]);
        bench.Send(onsets: [Start + 100], source: "triggers");
        bench.Send(spikes: [Start + 111, Start + 200]);

        Assert.Equal("100 010", bench.Fired());
        Assert.Contains("clock_reset", Codes);
    }

    [Fact]
    public void One_very_late_batch_is_not_taken_for_a_reset()
    {
        bench.Send(onsets: [50_000], spikes: [50_001], watermark: 50_030);
        bench.Send(spikes: [1, 2, 3, 4]);
        bench.Send(onsets: [50_100], spikes: [50_111], watermark: 50_130);

        Assert.Equal("100 010", bench.Fired());
        Assert.Equal(["late_spikes"], Codes);
    }
}
