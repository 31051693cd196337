using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

public sealed class SecondThoughtTests : IDisposable
{
    private readonly Bench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData(40, 0, "1001 0100")]
    [InlineData(30, 10, "001 100")]
    [InlineData(20, -10, "01 10")]
    public void A_correction_applies_to_what_was_already_recorded(int duration, int shift, string fired)
    {
        bench.Send(onsets: [100, 200], spikes: [101, 135, 195, 215], watermark: 300);

        bench.Change(analysis => analysis with { Corrections = [new("a", Bench.Ms(duration), Bench.Ms(shift))] });

        Assert.Equal(fired, bench.Fired());
    }

    [Fact]
    public void An_exclusion_stays_with_its_repeat_while_an_earlier_one_comes_and_goes()
    {
        bench.Send(onsets: [100, 200], spikes: [1], watermark: 50);
        bench.Send(spikes: [111, 221], watermark: 400);
        bench.Send(onsets: [0]);
        Assert.Equal([0], bench.Update.Warnings.Single(warning => warning.Code == "late_onsets").Onsets);
        bench.Change(analysis => analysis with { ExcludedRepeats = [new("", 1)] });

        bench.Change(analysis => analysis with { TakeLateOnsets = true });
        Assert.Equal(
            ("100 001", new RepeatNumber("", 2)),
            (bench.Fired(), bench.Update.Analysis.ExcludedRepeats.Single())
        );

        bench.Change(analysis => analysis with { ExcludedRepeats = [new("", 1), .. analysis.ExcludedRepeats] });
        bench.Change(analysis => analysis with { TakeLateOnsets = false });
        Assert.Equal(("001", new RepeatNumber("", 1)), (bench.Fired(), bench.Update.Analysis.ExcludedRepeats.Single()));

        bench.Change(analysis => analysis with { TakeLateOnsets = true });
        Assert.Equal("001", bench.Fired());
    }
}
