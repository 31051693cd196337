using System.Numerics;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Binning;

namespace NoiseSynergy.Tests.Streaming;

public sealed class BinningTests : IDisposable
{
    private readonly Pipeline pipeline = new();

    public void Dispose() => pipeline.Dispose();

    [Fact]
    public void Bins_are_half_open()
    {
        pipeline.Send(onsets: [100], spikes: [99, 100, 120, 130], watermark: 131);

        Assert.Equal("101", pipeline.Fired());
        Assert.Equal(new SpikeCounts(4, 2, 2, 0, 0), pipeline.Update.Spikes);
    }

    [Fact]
    public void A_repeat_closes_when_a_spike_is_the_lateness_past_its_end()
    {
        pipeline.Send(onsets: [0], spikes: [34]);
        pipeline.Send(spikes: [29]);
        Assert.Equal((0, 1), (pipeline.Progress.Complete, pipeline.Progress.Open));

        pipeline.Send(spikes: [35]);
        pipeline.Send(spikes: [3]);

        Assert.Equal("001", pipeline.Fired());
        Assert.Equal(1, pipeline.Update.Spikes.Late);
        Assert.Contains(pipeline.Update.Warnings, warning => warning.Code == "late_spikes");
    }

    [Fact]
    public void Watermarks_close_repeats_in_silence()
    {
        pipeline.Send(onsets: [0, 30], spikes: [1]);
        pipeline.Send(watermark: 60);

        Assert.Equal("100 000", pipeline.Fired());
    }

    [Fact]
    public void One_sources_watermark_does_not_cut_off_another_within_the_lateness()
    {
        pipeline.Send(onsets: [0], spikes: [1], source: "slow");
        pipeline.Send(watermark: 33, source: "fast");
        pipeline.Send(spikes: [29], watermark: 30, source: "slow");

        Assert.Equal("101", pipeline.Fired());
    }

    [Fact]
    public void Onsets_sent_far_ahead_close_nothing()
    {
        pipeline.Send(onsets: [0, 1_000_000], source: "triggers");
        pipeline.Send(spikes: [15], watermark: 30);

        Assert.Equal("010", pipeline.Fired());
        Assert.Equal(1, pipeline.Progress.Open);
    }

    [Fact]
    public void An_onset_after_its_spikes_claims_them()
    {
        pipeline.Send(spikes: [5, 25, 70], watermark: 80);
        Assert.Equal("no_onsets", Assert.Single(pipeline.Update.Warnings).Code);

        pipeline.Send(onsets: [0], source: "triggers");

        Assert.Equal("101", pipeline.Fired());
        Assert.Equal(new SpikeCounts(3, 2, 1, 0, 0), pipeline.Update.Spikes);
    }

    [Fact]
    public void An_onset_whose_spikes_are_forgotten_is_dropped_and_not_taken_for_silence()
    {
        pipeline.Send(spikes: [5]);
        pipeline.Send(watermark: 500);
        pipeline.Send(onsets: [0]);

        Assert.Equal(new StimulusProgress("a", 0, 0, 0, 1), pipeline.Progress);
        Assert.Contains(pipeline.Update.Warnings, warning => warning.Code == "late_onsets");
    }

    [Fact]
    public void Overlapping_repeats_share_a_spike_that_is_counted_once()
    {
        pipeline.Send(onsets: [0], spikes: [25]);
        pipeline.Send(onsets: [20], watermark: 50);

        Assert.Equal("001 100", pipeline.Fired());
        Assert.Equal(1, pipeline.Update.Spikes.Binned);
    }

    [Fact]
    public void A_repeat_can_be_aborted_before_its_onset_or_after_its_end()
    {
        pipeline.Send(aborted: [0]);
        pipeline.Send(onsets: [0, 30, 60], spikes: [0, 40, 80], watermark: 90);
        pipeline.Send(aborted: [60]);

        Assert.Equal("010", pipeline.Fired());
        Assert.Equal(new StimulusProgress("a", 1, 0, 2, 0), pipeline.Progress);
    }

    [Fact]
    public void Finishing_drops_a_repeat_that_the_last_watermark_is_inside()
    {
        pipeline.Send(onsets: [0, 30, 60], spikes: [0, 31], watermark: 55);
        pipeline.Finish();

        Assert.Equal(new StimulusProgress("a", 1, 0, 0, 2), pipeline.Progress);
    }

    [Theory]
    [InlineData(99, 3)]
    [InlineData(30, 2)]
    public void Without_a_watermark_the_last_repeat_is_kept_only_if_its_silence_is_believable(int lastSpike, int complete)
    {
        using var busy = new Pipeline(Pipeline.Config with { Stimuli = [new("a", Pipeline.Ms(100))], Analysis = new() { BinWidth = Pipeline.Ms(1) } });
        busy.Send(onsets: [0, 100, 200], spikes: [.. Enumerable.Range(0, 200 + lastSpike).Select(tick => (long)tick)]);
        busy.Finish();

        Assert.Equal((complete, 3 - complete), (busy.Progress.Complete, busy.Progress.Dropped));
    }

    [Fact]
    public void Extreme_ticks_do_not_overflow()
    {
        pipeline.Send(onsets: [-(1L << 62)], spikes: [long.MinValue]);
        pipeline.Send(spikes: [-(1L << 62) + 10], watermark: -(1L << 62) + 30);

        Assert.Equal("010", pipeline.Fired());
    }

    [Theory]
    [InlineData(24414.0625, 20_000_000)]
    [InlineData(30000, 16_666_667)]
    [InlineData(30000.123457, 999_999)]
    [InlineData(1e9, 20_000_000)]
    public void Bin_edges_are_exact_when_a_bin_is_not_a_whole_number_of_ticks(double rate, long nanoseconds)
    {
        var grid = new BinGrid(rate, new(nanoseconds));
        var (ticks, per) = (new BigInteger((decimal)rate * 1_000_000) * nanoseconds, BigInteger.Pow(10, 15));
        foreach (var bin in new[] { 1, 2, 3, 32, 333, 999_999 })
        {
            var edge = (ulong)((ticks * bin + per - 1) / per);
            Assert.Equal((bin - 1, bin, (long)edge), (grid.BinOf(edge - 1), grid.BinOf(edge), grid.Length(bin)));
        }
    }
}
