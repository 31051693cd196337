using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Experiments;

public sealed class BudgetTests
{
    [Theory]
    [InlineData(1, true)]
    [InlineData(1000, false)]
    public async Task Open_repeats_count_once_spikes_reach_them(int apart, bool suspended)
    {
        // Closed, these take under 3 MB with their counts. Open, they take 20 bytes more for each of 200,000 responses.
        await using var rig = await StartAsync(5_000_000);
        await rig.CreateAsync();
        var batch = Firing("run", 1, units: 2000, tick: 99);
        batch.Onsets.AddRange(Enumerable.Range(0, 100).Select(n => new V1.Onset { Tick = n * apart }));

        await rig.SendAsync(batch);

        Assert.Equal(suspended ? 2000ul : 0ul, (await rig.LatestAsync()).Spikes.Unbinned);
    }

    [Fact]
    public async Task Repeats_that_have_closed_no_longer_count_as_open()
    {
        var budget = new MemoryBudget(50_000_000);
        await using var rig = await Rig.StartAsync(settings => settings with { Services = new() { Memory = budget } });
        await rig.CreateAsync(config: Config(20));
        var batch = Firing("run", 1, units: 2000, tick: 99);
        batch.Onsets.AddRange(Enumerable.Range(0, 100).Select(n => new V1.Onset { Tick = n }));

        await rig.SendAsync(batch);
        var whileOpen = budget.Free;
        await rig.SendAsync(
            new()
            {
                Experiment = "run",
                Sequence = 2,
                Watermark = 2000,
            }
        );

        Assert.InRange(budget.Free - whileOpen, 200_000 * 20, 200_000 * 24);
    }

    [Fact]
    public async Task Aborted_onsets_count()
    {
        await using var rig = await StartAsync(1_000_000);
        await rig.CreateAsync();
        var batch = Firing("run", 1, units: 1, tick: 0);
        batch.Aborted.AddRange(Enumerable.Range(0, 30_000).Select(n => new V1.Onset { Tick = n }));

        await rig.SendAsync(batch);

        Assert.Equal("binning_suspended", (await rig.LatestAsync()).Warnings[0].Code);
    }

    [Fact]
    public async Task Tiny_bins_on_a_finished_experiment_cost_a_running_one_nothing()
    {
        // In bins of 1 ms each holds 8 MB, and an evaluation takes 1.7 MB.
        await using var rig = await StartAsync(12_000_000);
        await rig.CreateAsync("old", Config(20));
        await RecordAsync(rig, "old");
        await rig.FinishAsync("old");
        await rig.CreateAsync("run", Config(1));
        await rig.Client.UpdateAnalysisAsync(new() { Experiment = "old", Analysis = Config(1).Analysis }).Soon();
        Assert.Equal(3u, (await rig.FinishAsync("old")).Estimates[0].Repeats);

        await RecordAsync(rig, "run");

        var running = rig.Server.Hub.Stored("run").Loaded!;
        Assert.Equal(0, running.Latest.Spikes.Unbinned);
        await Waiting.UntilAsync(() => rig.Server.Hub.Stored("old").Loaded is null);
        Assert.Equal("binning_suspended", (await rig.FinishAsync("old")).Warnings[0].Code);
        Assert.Equal(3u, (await rig.FinishAsync()).Estimates[0].Repeats);
    }

    [Fact]
    public void Finished_experiments_leave_room_for_an_evaluation_and_the_largest_gives_way_first()
    {
        var budget = new MemoryBudget(100);
        List<string> asked = [];
        var running = budget.For(() => false, () => asked.Add("running"));
        var (small, large) = (
            budget.For(() => true, () => asked.Add("small")),
            budget.For(() => true, () => asked.Add("large"))
        );
        Assert.True(running.TryReserve(10) && small.TryReserve(20) && large.TryReserve(60));

        running.CheckRoomFor(50);
        running.CheckRoomFor(50);
        large.Release(60);

        Assert.Equal(["large"], asked);
        Assert.Equal((false, true), (large.TryReserve(21), large.TryReserve(20)));
        Assert.Equal(90, running.Free);
    }

    private static Task<Rig> StartAsync(long budget) =>
        Rig.StartAsync(settings => settings with { Services = new() { Memory = new(budget) } });

    private static V1.ExperimentConfig Config(int milliseconds) =>
        new()
        {
            ClockRate = 1000,
            Stimuli = { new V1.Stimulus { Duration = new() { Seconds = 1 } } },
            Analysis = new()
            {
                BinWidth = new() { Nanos = milliseconds * 1_000_000 },
                Units = { "0", "1" },
                Methods = { V1.Method.Resummed },
                NoIntervals = true,
            },
        };

    private static V1.Batch Firing(string experiment, int sequence, int units, long tick) =>
        new()
        {
            Experiment = experiment,
            Sequence = (ulong)sequence,
            Units = { Enumerable.Range(0, units).Select(unit => (uint)unit) },
            Ticks = { Enumerable.Repeat(tick, units) },
        };

    private static async Task RecordAsync(Rig rig, string name)
    {
        for (var repeat = 1; repeat <= 3; repeat++)
        {
            var onset = new V1.Onset { Tick = 1000 * repeat };
            var batch = Firing(name, repeat, units: 1000, onset.Tick + repeat);
            await rig.SendAsync(new(batch) { Onsets = { onset }, Watermark = onset.Tick + 1000 });
        }
    }
}
