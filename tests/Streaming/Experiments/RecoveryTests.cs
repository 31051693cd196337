using Grpc.Core;
using NoiseSynergy.Benchmarks.Reliability;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Tests.Streaming.Journal;

namespace NoiseSynergy.Tests.Streaming.Experiments;

public sealed class RecoveryTests : IDisposable
{
    private readonly Scratch data = new();

    public void Dispose() => data.Dispose();

    [Fact]
    [Category(Needs.Slow)]
    public async Task Killing_the_real_server_loses_nothing_that_it_acknowledged()
    {
        var result = await Kills.RunAsync(kills: 5, seed: 2).Soon();

        Assert.Equal((5, 0), (result.Kills, result.AcknowledgedButLost));
        Assert.Equal(result.Undisturbed.Spikes, result.Disturbed.Spikes);
        Assert.Equal(result.Undisturbed.Estimates, result.Disturbed.Estimates);
    }

    [Fact]
    public async Task Replay_rides_out_a_restart_and_everything_comes_back()
    {
        using var scratch = new Scratch();
        var (raster, port) = (scratch.Write("r.npy", Rasters.Random(50, 30, 4, seed: 1)), Rig.FreePort());
        Task<Outcome> replay;
        await using (var first = await StartAsync(port))
        {
            replay = Tool.RunAsync(
                "replay",
                raster,
                "--to",
                first.Address,
                "--experiment",
                "run",
                "--speed",
                "15",
                "--json"
            );
            await Waiting.UntilAsync(() =>
                first.Server.Hub.All is [var (_, stored)] && stored.Loaded!.Latest.Stimuli[0].Complete > 2
            );
            await Tool.RunAsync(
                "adjust",
                "--to",
                first.Address,
                "--note",
                "drug on",
                "--bin",
                "40ms",
                "--exclude-repeats",
                "2"
            );
        }

        await using var second = await StartAsync(port);

        var expected = await Tool.RunAsync(
            "analyze",
            raster,
            "--sample-rate",
            "50",
            "--bin",
            "40ms",
            "--exclude-repeats",
            "2",
            "--json"
        );
        Assert.Equal(expected.Estimate.ToJsonString(), (await replay).Estimate.ToJsonString());
        Assert.Equal("drug on", (await second.FinishAsync()).Notes.Single().Text);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_restart_reads_the_journal_again_only_if_its_bins_changed_and_holds_no_more_memory(bool rebinned)
    {
        List<WatchedDisk> disks = [];
        async Task<(V1.Update Update, long Free)> RunAsync(Func<Rig, Task> send)
        {
            var budget = new MemoryBudget(50_000_000);
            IJournal Watched(IJournal journal)
            {
                disks.Add(new(journal));
                return disks[^1];
            }

            await using var rig = await Rig.StartAsync(settings =>
                settings with
                {
                    Data = data.Folder,
                    Services = new() { Memory = budget, Disk = Watched },
                }
            );
            await send(rig);
            await Waiting.UntilAsync(() => rig.Server.Hub.All[0].Value.Loaded!.Latest is { Evaluating: false });
            return (await rig.LatestAsync(), budget.Free);
        }

        var before = await RunAsync(async rig =>
        {
            await rig.CreateAsync();
            for (var repeat = 1; repeat <= 6; repeat++)
            {
                await rig.SendAsync(Rig.Repeat(repeat));
            }

            var change = rebinned ? new[] { "--bin", "40ms" } : ["--exclude-repeats", "2"];
            Assert.Equal(0, (await Tool.RunAsync(["adjust", "--to", rig.Address, .. change])).ExitCode);
        });
        var after = await RunAsync(_ => Task.CompletedTask);

        Assert.Equal(rebinned ? 6u : 5u, after.Update.Estimates[0].Repeats);
        Assert.Equal(before.Update.Estimates, after.Update.Estimates);
        Assert.Equal((before.Update.Spikes, before.Free), (after.Update.Spikes, after.Free));
        Assert.Equal(rebinned ? 1 : 0, disks[^1].Reads);
    }

    [Fact]
    public async Task A_torn_tail_is_cut_kept_and_reported_and_the_sender_resends()
    {
        var ends = Journals.Write(data["a.journal"], Journals.Repeats(5));
        File.WriteAllBytes(data["a.journal"], File.ReadAllBytes(data["a.journal"])[..^7]);
        await using (var rig = await StartAsync())
        {
            Assert.Equal(
                4ul,
                (await rig.Client.GetExperimentAsync(new() { Experiment = "run" }).Soon()).Sources.Single().LastSequence
            );
            Assert.False((await rig.SendAsync(Rig.Repeat(5))).Duplicate);
        }

        await using var again = await StartAsync();
        var final = await again.FinishAsync();

        Assert.Equal(
            (50ul, 5u, "journal_tail_cut"),
            (final.Spikes.Binned, final.Estimates[0].Repeats, final.Warnings[0].Code)
        );
        Assert.Equal(
            ends[5] - 7 - ends[4],
            new FileInfo(Directory.GetFiles(data.Folder, "*.cut-at-*").Single()).Length
        );
    }

    [Fact]
    public async Task Damage_aborts_the_repeat_it_touches_keeps_the_file_and_stops_nothing_else()
    {
        // The third repeat comes in two batches, and the one without its onset is lost.
        var entries = Journals
            .Repeats(6)
            .Cast<BatchAccepted>()
            .SelectMany(entry =>
                entry.Batch.Sequence != 3
                    ? [entry]
                    : new[]
                    {
                        entry with
                        {
                            Batch = entry.Batch with { Units = [], Ticks = [], Watermark = 3000 },
                        },
                        entry with
                        {
                            Batch = entry.Batch with { Onsets = [] },
                        },
                    }
            );
        var ends = Journals.Write(
            data["a.journal"],
            entries.Select((entry, i) => entry with { Batch = entry.Batch with { Sequence = (ulong)i + 1 } })
        );
        var bytes = File.ReadAllBytes(data["a.journal"]);
        bytes[ends[3] + 40] ^= 1;
        File.WriteAllBytes(data["a.journal"], bytes);
        data.Write("b.journal", "not a journal at all");

        await using var rig = await StartAsync();
        await rig.SendAsync(new(Rig.Repeat(7)) { Sequence = 8 });
        await rig.CreateAsync("another");

        var final = await rig.FinishAsync();
        var aborted = rig.Server.Hub.Stored("run").Loaded!.State.Snapshot.Data.Aborted;
        Assert.Equal((60ul, "journal_damaged"), (final.Spikes.Received, final.Warnings[0].Code));
        Assert.Equal([3000, 4000], aborted.Select(repeat => repeat.Onset).Order());
        Assert.Contains("b.journal was not opened", rig.Server.Hub.Problems.Single(), StringComparison.Ordinal);
        await rig.DisposeAsync();
        Assert.Equal(bytes, File.ReadAllBytes(data["a.journal"])[..bytes.Length]);
    }

    [Fact]
    public async Task Two_servers_cannot_share_a_folder()
    {
        await using var rig = await StartAsync();

        var second = await Child.RunAsync(
            Tool.Dotnet,
            [Tool.Assembly, "serve", "--grpc-port", "0", "--http-port", "0", "--data", data.Folder]
        );

        Assert.Equal(2, second.ExitCode);
        Assert.StartsWith("error: Another server is using the data folder", second.Error, StringComparison.Ordinal);
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task A_full_disk_is_an_error_for_the_sender_and_the_page_until_there_is_room()
    {
        WatchedDisk? disk = null;
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Services = new() { Disk = journal => disk = new(journal) },
            }
        );
        await rig.CreateAsync();
        await rig.SendAsync(Rig.Repeat(1));
        using var client = new NoiseSynergy.Client.NoiseSynergyClient(rig.Server.GrpcAddress);
        var writer = client.OpenWriter("run");

        disk!.Full = true;
        writer.AddSpike("0", 1500);
        var error = await Assert.ThrowsAsync<RpcException>(() => rig.SendAsync(Rig.Repeat(2)));
        await Waiting.UntilAsync(() =>
            writer.Problem?.Contains("Free some disk space", StringComparison.Ordinal) == true
        );
        Assert.Equal(StatusCode.Unavailable, error.StatusCode);
        await using (var browser = await Browser.OpenAsync(rig.Server.PageAddress))
        {
            await browser.ShowsAsync("#warnings", "No space left on device");
            await browser.ShowsAsync("#arrival", "Disk full");
        }

        disk.Full = false;
        await writer.FlushAsync().Soon();
        Assert.False((await rig.SendAsync(Rig.Repeat(2))).Duplicate);
        var final = await rig.FinishAsync();
        Assert.Equal(
            new V1.SpikeCounts
            {
                Received = 21,
                Binned = 20,
                Outside = 1,
            },
            final.Spikes
        );
        Assert.DoesNotContain(final.Warnings, warning => warning.Code == "disk_full");
    }

    [Fact]
    public async Task A_finished_experiment_leaves_memory_and_reopens_unchanged_also_after_a_restart()
    {
        V1.Update final;
        await using (
            var rig = await Rig.StartAsync(settings =>
                settings with
                {
                    Data = data.Folder,
                    Services = new() { Linger = TimeSpan.FromMilliseconds(200) },
                }
            )
        )
        {
            await rig.CreateAsync("../../NUL: <b>");
            for (var repeat = 1; repeat <= 6; repeat++)
            {
                await rig.SendAsync(Rig.Repeat(repeat, "../../NUL: <b>"));
            }

            final = await rig.FinishAsync("../../NUL: <b>");
            await Waiting.UntilAsync(() => rig.Server.Hub.All[0].Value.Loaded is null);
            Assert.Equal(final.Estimates, (await rig.FinishAsync("../../NUL: <b>")).Estimates);
        }

        await using var again = await StartAsync();
        var listed = (await again.Client.ListExperimentsAsync(new()).Soon()).Experiments.Single();
        Assert.Null(again.Server.Hub.All[0].Value.Loaded);
        Assert.Matches(@"^[A-Za-z0-9_-]+\.journal$", listed.Journal);
        Assert.True(listed is { Finished: true, Units.Count: 4 } && File.Exists(data[listed.Journal]));
        Assert.Equal(
            new(final) { Evaluated = null },
            new V1.Update(await again.FinishAsync(listed.Name)) { Evaluated = null }
        );
    }

    [Fact]
    public async Task A_journal_that_is_being_written_is_an_input_at_any_bin_width()
    {
        await using var rig = await StartAsync();
        var journal = data[(await rig.CreateAsync()).Journal];
        await rig.CreateAsync(
            "narrow",
            new(Rig.Config()) { Analysis = new() { BinWidth = new() { Nanos = 7_000_000 } } }
        );
        for (var repeat = 1; repeat <= 9; repeat++)
        {
            foreach (var name in new[] { "run", "narrow" })
            {
                await rig.SendAsync(new(Rig.Repeat(repeat, name)) { Aborted = { new V1.Onset { Tick = 4000 } } });
            }
        }

        await rig.SendAsync(new(Rig.Repeat(10)) { Watermark = 10_050 });
        await rig.Client.AddNoteAsync(new() { Experiment = "run", Text = "drug on" }).Soon();

        var analyzed = await Tool.RunAsync("analyze", journal, "--bin", "7ms", "--json");
        var replayed = await Tool.RunAsync(
            "replay",
            journal,
            "--bin",
            "7ms",
            "--to",
            rig.Address,
            "--speed",
            "max",
            "--json"
        );

        var expected = (await rig.FinishAsync("narrow")).Estimates[0];
        Assert.Equal(expected, V1.Estimate.Parser.ParseJson(analyzed.Estimate.ToJsonString()));
        Assert.Equal(expected, V1.Estimate.Parser.ParseJson(replayed.Estimate.ToJsonString()));
        Assert.Equal("drug on", analyzed.Json["notes"]![0]!["text"]!.ToString());
    }

    private Task<Rig> StartAsync(int port = 0) =>
        Rig.StartAsync(settings => settings with { Data = data.Folder, GrpcPort = port });

    private sealed class WatchedDisk(IJournal journal) : IJournal
    {
        public bool Full { get; set; }

        public int Reads { get; private set; }

        public long End => journal.End;

        public void Append(IReadOnlyList<JournalEntry> entries) =>
            journal.Append(Full ? throw new IOException("No space left on device") : entries);

        public IEnumerable<JournalEntry> Read(long start, long end)
        {
            Reads++;
            return journal.Read(start, end);
        }

        public void Dispose() => journal.Dispose();
    }
}
