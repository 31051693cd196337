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
        Assert.Equal(["clock_undecided"], Codes);
        bench.Send(onsets: [100], spikes: [125], watermark: 1_130);

        Assert.Equal("100 010 001", bench.Fired());
        Assert.Equal((new StimulusProgress("a", 3, 0, 1, 0), 0), (bench.Progress, bench.Update.Spikes.Late));
        Assert.Equal(["clock_reset", "aborted_repeats"], Codes);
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
        bench.Send(spikes: [Start + 111, Start + 1_200]);

        Assert.Equal("100 010", bench.Fired());
        Assert.Contains("clock_reset", Codes);
    }

    [Fact]
    public void Old_batches_and_wild_packets_leave_a_schedule_whole()
    {
        bench.Send(onsets: [0, 20_000, 30_000], spikes: [1], watermark: 9_000);
        bench.Send(watermark: 18_000);
        bench.Send(spikes: [1_000, 1_001, 1_002], watermark: 2_000);
        bench.Send(spikes: [2_000, 2_001, 2_002], watermark: 4_000);
        bench.Send(spikes: [int.MaxValue - 3, int.MaxValue - 2, int.MaxValue - 1, int.MaxValue]);
        bench.Send(spikes: [20_011], watermark: 25_000);
        bench.Send(spikes: [30_021], watermark: 31_000);

        Assert.Equal("100 010 001", bench.Fired());
        Assert.Equal(["wild_timestamps"], Codes);
    }

    [Fact]
    public void A_source_on_another_clock_is_named_and_moves_nothing()
    {
        for (var tick = 0; tick < 15_000; tick += 500)
        {
            bench.Send(onsets: tick % 5_000 == 0 ? [tick] : [], spikes: [tick + 1], watermark: tick + 500);
            bench.Send(spikes: [1_000_000 + tick], source: "other");
        }

        Assert.Equal("100 100 100", bench.Fired());
        Assert.Equal(["clock_conflict", "wild_timestamps"], Codes);
    }

    [Fact]
    public void Named_runs_are_kept_apart_however_short_and_also_from_stragglers()
    {
        Batch Of(ulong sequence, string run, long tick) =>
            new()
            {
                Sequence = sequence,
                ClockRun = run,
                Onsets = [new(0)],
                Units = [0],
                Ticks = [tick],
                Watermark = 40,
            };

        bench.Send(Of(1, "first", 1));
        bench.Send(Of(2, "second", 11));
        bench.Send(Of(3, "first", 21));

        Assert.Equal(("100 010", 1), (bench.Fired(), bench.Update.Spikes.Late));
    }

    [Fact]
    public void A_repeat_is_named_also_when_its_late_spikes_come_before_its_onset()
    {
        bench.Send(onsets: [40], spikes: [11, 41], watermark: 70);
        bench.Send(spikes: [1]);
        bench.Send(onsets: [0]);

        Assert.Equal("010 100", bench.Fired());
        Assert.Equal([1], bench.Update.Warnings.Single(warning => warning.Code == "incomplete_repeats").Repeats);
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
