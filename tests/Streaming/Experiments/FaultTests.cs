using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Grpc.Core;
using Grpc.Health.V1;
using NoiseSynergy.Streaming.Evaluation;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Experiments;

/// <summary>No result may be lost to a restart, a new bin width or a fault in the server.</summary>
public sealed class FaultTests : IDisposable
{
    // Stored, they take 12 MB in bins of 1 ms and 6 MB in bins of 2 ms. An evaluation takes about as much again.
    private const int Units = 200,
        Repeats = 400;

    private readonly Scratch data = new();

    public void Dispose() => data.Dispose();

    [Theory]
    [InlineData(2_000_000, 100)]
    [InlineData(14_000_000, 2)]
    public async Task Wider_bins_keep_every_repeat_and_a_restart_gives_the_same_update(long budget, int milliseconds)
    {
        V1.Update before;
        await using (var rig = await StartAsync(budget))
        {
            await RecordAsync(rig, "run");
            var wider = new V1.UpdateAnalysisRequest { Experiment = "run", Analysis = Analysis(milliseconds) };
            await rig.Client.UpdateAnalysisAsync(wider).Soon();
            before = await rig.FinishAsync();
            Assert.Equal(
                (Repeats, Repeats, 0ul),
                ((int)before.Stimuli[0].Complete, (int)before.Estimates[0].Repeats, before.Spikes.Unbinned)
            );
        }

        await using var again = await StartAsync(budget);
        using var subscription = again.Client.Subscribe(new() { Experiment = "run" });
        var after = await subscription.ResponseStream.ReadAllAsync().LastAsync().Soon();
        Assert.Equal(new(before) { Evaluated = null }, new V1.Update(after) { Evaluated = null });
    }

    [Fact]
    public async Task Binning_that_stopped_for_want_of_memory_catches_up_once_there_is_room()
    {
        var budget = new MemoryBudget(24_000_000);
        await using var rig = await Rig.StartAsync(settings => settings with { Services = new() { Memory = budget } });
        budget.TryReserve(20_000_000);
        await RecordAsync(rig, "run");
        Assert.True((await rig.LatestAsync()).Spikes.Unbinned > 0);

        budget.Release(20_000_000);
        Assert.Equal(Repeats, (int)(await rig.FinishAsync()).Estimates[0].Repeats);
    }

    [Fact]
    public async Task A_change_that_changes_nothing_does_not_leave_the_page_recomputing()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        await rig.SendAsync(Rig.Repeat(1));
        await rig.FinishAsync();
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = rig.Server.PageAddress,
        };

        foreach (var text in new[] { "20ms", "10ms", "20ms" })
        {
            await http.PostAsJsonAsync("internal/change?experiment=run", new { action = "bin", text }).Soon();
            await rig.FinishAsync();
            var status = JsonNode.Parse(await http.GetStringAsync("internal/status?experiment=run").Soon())!;
            Assert.False((bool)status["outdated"]!);
        }
    }

    [Theory]
    [Category(Needs.Browser)]
    [InlineData(false, "disk_full", "Disk full")]
    [InlineData(true, "ingest_stopped", "Recording stopped")]
    public async Task A_fault_in_ingest_reaches_senders_the_page_and_the_health_check(
        bool fatal,
        string code,
        string shown
    )
    {
        FaultyDisk? disk = null;
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Data = data.Folder,
                Services = new() { Disk = journal => disk = new(journal, fatal) },
            }
        );
        await rig.CreateAsync();
        await rig.SendAsync(Rig.Repeat(1));
        Assert.True(await IsServingAsync(rig));

        disk!.Broken = true;
        foreach (var call in new Func<Task>[] { () => rig.SendAsync(Rig.Repeat(2)), () => rig.FinishAsync() })
        {
            var refused = await Assert.ThrowsAsync<RpcException>(call);
            Assert.Equal(
                (StatusCode.Unavailable, true),
                (refused.StatusCode, refused.Message.Contains("unforeseen", StringComparison.Ordinal))
            );
        }

        Assert.Equal((false, code), (await IsServingAsync(rig), (await rig.LatestAsync()).Warnings[0].Code));
        await using (var browser = await Browser.OpenAsync(rig.Server.PageAddress))
        {
            await browser.ShowsAsync("#arrival", shown);
        }

        await rig.DisposeAsync();
        await using var again = await StartAsync(long.MaxValue);
        await again.SendAsync(Rig.Repeat(2));
        Assert.Equal((true, 20ul), (await IsServingAsync(again), (await again.FinishAsync()).Spikes.Binned));
    }

    private static async Task<bool> IsServingAsync(Rig rig) =>
        (await new Health.HealthClient(rig.Channel).CheckAsync(new()).Soon()).Status
        == HealthCheckResponse.Types.ServingStatus.Serving;

    private static V1.Analysis Analysis(int milliseconds) =>
        new()
        {
            BinWidth = new() { Nanos = milliseconds * 1_000_000 },
            Units = { "0", "1" },
            NoIntervals = true,
            Methods = { V1.Method.Resummed },
        };

    private static async Task RecordAsync(Rig rig, string name)
    {
        var config = new V1.ExperimentConfig(Rig.Config())
        {
            Analysis = Analysis(1),
            EvaluationPeriod = new() { Seconds = 1 },
        };
        config.Stimuli[0].Duration = new() { Seconds = 1 };
        await rig.CreateAsync(name, config);
        for (var repeat = 1; repeat <= Repeats; repeat++)
        {
            var batch = new V1.Batch(Rig.Repeat(repeat, name)) { Watermark = 1000 * repeat + 1000 };
            batch.Units.AddRange(Enumerable.Range(0, Units).Select(unit => (uint)unit));
            batch.Ticks.AddRange(Enumerable.Range(0, Units).Select(unit => 1000L * repeat + 4 * unit));
            await rig.SendAsync(batch);
        }
    }

    private Task<Rig> StartAsync(long budget) =>
        Rig.StartAsync(settings =>
            settings with
            {
                Data = data.Folder,
                Services = new() { Memory = new(budget) },
            }
        );

    /// <summary>Throws what nothing expects: in a write, or, if it is fatal, after one.</summary>
    private sealed class FaultyDisk(IJournal journal, bool fatal) : IJournal
    {
        public bool Broken { get; set; }

        public long End => Broken && fatal ? throw new InvalidOperationException("unforeseen") : journal.End;

        public void Append(IReadOnlyList<JournalEntry> entries) =>
            journal.Append(Broken && !fatal ? throw new InvalidOperationException("unforeseen") : entries);

        public IEnumerable<JournalEntry> Read(long start, long end) => journal.Read(start, end);

        public void Dispose() => journal.Dispose();
    }

    [Fact]
    public async Task Batches_are_taken_while_every_computation_hangs_and_when_they_all_fail()
    {
        using var hanging = new ManualResetEventSlim();
        void Break(Node node)
        {
            hanging.Wait();
            throw new InvalidCastException("Broken.");
        }

        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Services = new() { Computing = Break },
            }
        );
        await rig.CreateAsync();
        for (var repeat = 1; repeat <= 12; repeat++)
        {
            await rig.SendAsync(Rig.Repeat(repeat));
            if (repeat == 6)
            {
                Assert.Equal(V1.ResultStatus.Computing, (await rig.LatestAsync()).Statuses["answer"]);
                hanging.Set();
                await Assert.ThrowsAsync<RpcException>(() =>
                    rig.Client.GetDetailsAsync(new() { Experiment = "run" }).Soon()
                );
            }
        }

        var final = await rig.FinishAsync();
        Assert.Equal((12u, 0), (final.Stimuli[0].Complete, final.Estimates.Count));
        Assert.All(final.Statuses.Values, status => Assert.Equal(V1.ResultStatus.Failed, status));
    }
}
