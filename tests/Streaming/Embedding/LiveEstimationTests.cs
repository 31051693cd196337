using System.Reactive;
using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using Microsoft.Reactive.Testing;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming;

namespace NoiseSynergy.Tests.Streaming.Embedding;

public sealed class LiveEstimationTests : ReactiveTest
{
    private const long Second = TimeSpan.TicksPerSecond;

    private static readonly Raster Raster = Rasters.Random(10, 12, 4, seed: 1);
    private static readonly LiveOptions Options = new()
    {
        ClockRate = 1000,
        Stimuli = new Dictionary<string, TimeSpan> { ["movie"] = TimeSpan.FromMilliseconds(200) },
    };

    [Fact]
    public void Updates_follow_each_repeat_and_end_with_the_estimate_of_the_whole_raster()
    {
        var scheduler = new TestScheduler();
        var batches = scheduler.CreateHotObservable([
            .. Enumerable.Range(0, 12).Select(r => OnNext((r + 1) * Second, Repeat(r))),
            OnCompleted<SpikeBatch>(13 * Second),
        ]);

        var seen = scheduler
            .Start(() => batches.EstimateInformation(Options with { Scheduler = scheduler }), 20 * Second)
            .Messages;

        LiveUpdate At(double seconds) => seen.Last(message => message.Time < seconds * Second).Value.Value;
        Assert.All(Enumerable.Range(1, 12), repeats => Assert.Equal(repeats, At(repeats + 0.5).LastChecked!.Repeats));
        Assert.Null(At(3.5).LastAnswered);
        var answered = seen.SkipLast(1).Select(message => message.Value.Value.LastAnswered?.Repeats);
        Assert.Equal(
            [null, .. Enumerable.Range(4, 9).Cast<int?>()],
            answered.Where((repeats, i) => i == 0 || repeats != answered.ElementAt(i - 1))
        );
        var (final, expected) = (seen[^2].Value.Value, Estimator.Estimate(Raster));
        Assert.Equal((true, NotificationKind.OnCompleted), (final.IsFinal, seen[^1].Value.Kind));
        Assert.Equal((expected.Resummed, expected.Chain), (final.Estimate!.Resummed, final.ByStimulus["movie"].Chain));
        Assert.Equal(expected.Answer!, final.LastAnswered!.Answer);
    }

    [Fact]
    public async Task Runs_of_the_clock_with_the_same_ticks_are_kept_apart()
    {
        string[] runs = ["first", "second", "third", "fourth"];

        var final = await runs.Select(run => Repeat(0) with { ClockRun = run })
            .ToObservable()
            .EstimateInformation(Options)
            .ToTask()
            .Soon();

        Assert.Equal(runs.Length, final.Estimate!.Repeats);
    }

    [Fact]
    public async Task Bad_options_bad_batches_and_the_sources_own_error_reach_the_caller()
    {
        static Task Run(SpikeBatch batch) => Observable.Return(batch).EstimateInformation(Options).ToTask().Soon();

        Assert.Throws<ArgumentException>(() =>
            Observable.Never<SpikeBatch>().EstimateInformation(Options with { ClockRate = 0 })
        );
        var unknown = await Assert.ThrowsAsync<ArgumentException>(() => Run(new() { Onsets = [new(0, "chirp")] }));
        Assert.Contains("'movie'", unknown.Message, StringComparison.Ordinal);
        await Assert.ThrowsAsync<ArgumentException>(() => Run(new() { Units = new[] { -1 }, Ticks = new long[1] }));
        await Assert.ThrowsAsync<IOException>(() =>
            Observable.Throw<SpikeBatch>(new IOException()).EstimateInformation(Options).ToTask().Soon()
        );
    }

    [Fact]
    public async Task The_example_finds_the_information_that_its_cell_carries()
    {
        var output = Path.GetRelativePath(Path.Combine(Outside.Checkout, "tests"), AppContext.BaseDirectory);
        var example = Path.Combine(Outside.Checkout, "examples", "Embedded", output, "NoiseSynergy.Embedded.dll");
        var outcome = await Child.RunAsync(Tool.Dotnet, [example]);

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var last = outcome.Output.TrimEnd().Split('\n')[^1];
        Assert.StartsWith("40 repeats: ", last, StringComparison.Ordinal);

        // A cell that fires in 10% of the bins of one half and in 90% of the other carries 1 − H(0.1) bits.
        var expected = 1 + 0.1 * Math.Log2(0.1) + 0.9 * Math.Log2(0.9);
        Assert.Equal(
            expected,
            double.Parse(last.Split(' ')[2], System.Globalization.CultureInfo.InvariantCulture),
            0.04
        );
    }

    private static SpikeBatch Repeat(int repeat)
    {
        var spikes = (
            from bin in Enumerable.Range(0, 10)
            from unit in Enumerable.Range(0, 4)
            where Raster[bin, repeat, unit]
            select (Unit: unit, Tick: 1000L * repeat + 20 * bin)
        ).ToArray();
        return new()
        {
            Onsets = [new(1000 * repeat)],
            Units = spikes.Select(spike => spike.Unit).ToArray(),
            Ticks = spikes.Select(spike => spike.Tick).ToArray(),
            Watermark = 1000 * repeat + 200,
        };
    }
}
