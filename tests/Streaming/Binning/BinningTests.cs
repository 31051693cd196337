using System.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Binning;

public sealed class BinningTests : IDisposable
{
    private readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void Bins_are_half_open()
    {
        bench.Send(onsets: [100], spikes: [99, 100, 120, 130], watermark: 131);

        Assert.Equal("101", bench.Fired());
        Assert.Equal(new SpikeCounts(4, 2, 2, 0, 0), bench.Update.Spikes);
    }

    [Fact]
    public void A_repeat_closes_when_a_spike_is_the_lateness_past_its_end()
    {
        bench.Send(onsets: [0], spikes: [34]);
        bench.Send(spikes: [29]);
        Assert.Equal((0, 1), (bench.Progress.Complete, bench.Progress.Open));

        bench.Send(spikes: [35]);
        bench.Send(spikes: [3]);

        Assert.Equal("001", bench.Fired());
        Assert.Equal(1, bench.Update.Spikes.Late);
        Assert.Contains(bench.Update.Warnings, warning => warning.Code == "late_spikes");
    }

    [Fact]
    public void Watermarks_close_repeats_in_silence()
    {
        bench.Send(onsets: [0, 30], spikes: [1]);
        bench.Send(watermark: 60);

        Assert.Equal("100 000", bench.Fired());
    }

    [Fact]
    public void One_sources_watermark_does_not_cut_off_another_within_the_lateness()
    {
        bench.Send(onsets: [0], spikes: [1], source: "slow");
        bench.Send(watermark: 33, source: "fast");
        bench.Send(spikes: [29], watermark: 30, source: "slow");

        Assert.Equal("101", bench.Fired());
    }

    [Fact]
    public void Onsets_sent_far_ahead_close_nothing()
    {
        bench.Send(onsets: [0, 1_000_000], source: "triggers");
        bench.Send(spikes: [15], watermark: 30);

        Assert.Equal("010", bench.Fired());
        Assert.Equal(1, bench.Progress.Open);
    }

    [Fact]
    public void An_onset_after_its_spikes_claims_them()
    {
        bench.Send(spikes: [5, 25, 70], watermark: 80);
        Assert.Equal("no_onsets", Assert.Single(bench.Update.Warnings).Code);

        bench.Send(onsets: [0], source: "triggers");

        Assert.Equal("101", bench.Fired());
        Assert.Equal(new SpikeCounts(3, 2, 1, 0, 0), bench.Update.Spikes);
    }

    [Fact]
    public void An_onset_whose_spikes_are_forgotten_is_dropped_and_not_taken_for_silence()
    {
        bench.Send(spikes: [5]);
        bench.Send(watermark: 500);
        bench.Send(onsets: [0]);

        Assert.Equal(new StimulusProgress("a", 0, 0, 0, 1), bench.Progress);
        Assert.Contains(bench.Update.Warnings, warning => warning.Code == "late_onsets");
    }

    [Fact]
    public void Overlapping_repeats_share_a_spike_that_is_counted_once()
    {
        bench.Send(onsets: [0], spikes: [25]);
        bench.Send(onsets: [20], watermark: 50);

        Assert.Equal("001 100", bench.Fired());
        Assert.Equal(1, bench.Update.Spikes.Binned);
    }

    [Fact]
    public void A_repeat_can_be_aborted_before_its_onset_or_after_its_end()
    {
        bench.Send(aborted: [0]);
        bench.Send(onsets: [0, 30, 60], spikes: [0, 40, 80], watermark: 90);
        bench.Send(aborted: [60]);

        Assert.Equal("010", bench.Fired());
        Assert.Equal(new StimulusProgress("a", 1, 0, 2, 0), bench.Progress);
    }

    [Fact]
    public void Finishing_drops_a_repeat_that_the_last_watermark_is_inside()
    {
        bench.Send(onsets: [0, 30, 60], spikes: [0, 31], watermark: 55);
        bench.Finish();

        Assert.Equal(new StimulusProgress("a", 1, 0, 0, 2), bench.Progress);
    }

    [Theory]
    [InlineData(99, 3)]
    [InlineData(30, 2)]
    public void Without_a_watermark_the_last_repeat_is_kept_only_if_its_silence_is_believable(
        int lastSpike,
        int complete
    )
    {
        using var busy = new Bench(
            Bench.Config with
            {
                Stimuli = [new("a", Bench.Ms(100))],
                Analysis = new() { BinWidth = Bench.Ms(1) },
            }
        );
        busy.Send(onsets: [0, 100, 200], spikes: [.. Enumerable.Range(0, 200 + lastSpike).Select(tick => (long)tick)]);
        busy.Finish();

        Assert.Equal((complete, 3 - complete), (busy.Progress.Complete, busy.Progress.Dropped));
    }

    [Fact]
    public void Extreme_ticks_do_not_overflow()
    {
        bench.Send(onsets: [-(1L << 62)], spikes: [long.MinValue]);
        bench.Send(spikes: [-(1L << 62) + 10, -(1L << 62) + 11], watermark: -(1L << 62) + 30);

        Assert.Equal("010", bench.Fired());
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
