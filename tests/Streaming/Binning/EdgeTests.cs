using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Binning;

/// <summary>Each rule of binning, on the last tick where it applies and the first where it does not.</summary>
public sealed class EdgeTests : IDisposable
{
    private readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(105, 5, 1)]
    [InlineData(106, 5, 0)]
    [InlineData(106, 6, 1)]
    public void A_late_onset_is_taken_unless_a_spike_of_its_repeat_is_forgotten(long now, long onset, int complete)
    {
        bench.Send(spikes: [5]);
        bench.Send(watermark: now);
        bench.Send(onsets: [onset]);

        Assert.Equal((complete, 1 - complete), (bench.Progress.Complete, bench.Progress.Dropped));
    }

    [Fact]
    public void Finishing_closes_a_repeat_that_was_only_waiting_for_late_spikes()
    {
        bench.Send(onsets: [0], spikes: [1, 30]);
        bench.Finish();

        Assert.Equal("100", bench.Fired());
    }

    [Fact]
    public void A_spike_is_late_up_to_the_end_of_the_latest_closed_repeat_whatever_closed_last()
    {
        bench.Send(onsets: [40], spikes: [41], watermark: 70);
        bench.Send(onsets: [0]);
        bench.Send(spikes: [69, 70]);

        Assert.Equal(new SpikeCounts(3, 1, 1, 1, 0), bench.Update.Spikes);
    }

    [Fact]
    public void A_new_source_does_not_turn_stream_time_back()
    {
        bench.Send(spikes: [1], watermark: 30);
        bench.Send(onsets: [0], spikes: [11], source: "new");

        Assert.Equal("110", bench.Fired());
    }

    [Fact]
    public void Only_a_bin_with_several_spikes_is_counted_as_crowded()
    {
        bench.Send(onsets: [0, 30], spikes: [1, 2, 3, 11, 21, 31], watermark: 60);

        Assert.Equal(0.25, bench.Selection().MultiSpikeShare);
    }

    [Fact]
    public void A_gap_aborts_the_repeats_from_stream_time_to_the_lateness_past_the_next_batch()
    {
        bench.Send(onsets: [0, 105, 106], spikes: [1], watermark: 29);
        bench.Send(onsets: [-1]);
        bench.Apply(new Unreadable(0, 0, AtEnd: false));
        bench.Send(onsets: [-2], watermark: 100);
        bench.Send(spikes: [130], watermark: 140);

        Assert.Equal("100 100 001", bench.Fired());
        Assert.Equal(2, bench.Progress.Aborted);
    }

    [Fact]
    public void A_watermark_on_the_last_spike_shows_that_its_repeat_is_unfinished()
    {
        bench.Send(onsets: [0], spikes: [25], watermark: 25);
        bench.Finish();

        Assert.Equal(1, bench.Progress.Dropped);
    }

    [Theory]
    [InlineData(41, 41, 3)]
    [InlineData(42, 42, 2)]
    [InlineData(99, 31, 3)]
    public void A_silent_tail_is_believed_if_it_hides_few_spikes_or_was_seen_before(int first, int second, int complete)
    {
        using var busy = new Bench(
            Bench.Config with
            {
                Stimuli = [new("a", Bench.Ms(100))],
                Analysis = new() { BinWidth = Bench.Ms(1) },
            }
        );
        var spikes = new[] { first, second, 31 }.SelectMany((bins, r) => Enumerable.Range(100 * r, bins));
        busy.Send(onsets: [0, 100, 200], spikes: [.. spikes.Select(tick => (long)tick)]);
        busy.Finish();

        Assert.Equal(complete, busy.Progress.Complete);
    }
}
