using Grpc.Core;

namespace NoiseSynergy.Tests.Grpc;

public sealed class EpochCallTests
{
    [Fact]
    public async Task Epochs_start_now_or_at_a_note_and_can_be_edited_afterwards()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        async Task<string> StartAsync(string name, string note = "")
        {
            var experiment = await rig.Client.StartEpochAsync(
                new()
                {
                    Experiment = "run",
                    Name = name,
                    Note = note,
                }
            );
            return string.Join(' ', experiment.Config.Analysis.Epochs.Select(epoch => $"{epoch.Name}:{epoch.First}"));
        }

        for (var repeat = 1; repeat <= 18; repeat++)
        {
            await rig.SendAsync(Rig.Repeat(repeat));
            await Waiting.UntilAsync(() =>
                rig.Server.Hub.Stored("run").GetAsync(default).AsTask().Result.Latest.Stimuli[0].Complete == repeat
            );
            if (repeat == 5)
            {
                await rig.Client.AddNoteAsync(new() { Experiment = "run", Text = "drug on" });
            }
            else if (repeat == 12)
            {
                Assert.Equal("before:1 drug on:6", await StartAsync("", "drug on"));
                await StartAsync("wash");
            }
        }

        Assert.Equal("before:1 drug on:6 wash:13", await StartAsync("wash"));
        foreach (var (name, note) in new[] { ("", ""), ("before", ""), ("x", "never said") })
        {
            Assert.Equal(
                StatusCode.InvalidArgument,
                (await Assert.ThrowsAsync<RpcException>(() => StartAsync(name, note))).StatusCode
            );
        }

        var final = await rig.FinishAsync();
        Assert.Equal([5u, 7, 6], final.Epochs.Select(epoch => epoch.Estimate.Repeats));
        Assert.Equal(
            [("before", "drug on", 5u), ("before", "wash", 5u), ("drug on", "wash", 6u)],
            final.Comparisons.Select(change => (change.From, change.To, change.Repeats))
        );

        await Tool.RunAsync("adjust", "--to", rig.Address, "--epoch", "a=1-3", "--epoch", "b=4-", "--no-intervals");
        var edited = await rig.FinishAsync();
        Assert.Equal((null, 15u), (edited.Comparisons.Single().Information, edited.Epochs[1].Estimate.Repeats));
        Assert.False(edited.Epochs[1].Estimate.SlowSynergy.HasHigh);
    }

    [Fact]
    public async Task A_started_epoch_keeps_its_time_through_open_trials_late_onsets_edits_and_a_replay()
    {
        await using var rig = await Rig.StartAsync();
        var config = Rig.Config();
        (config.OnsetLateness, config.Analysis) = (new(), new() { Methods = { V1.Method.Decoder } });
        var journal = Path.Combine(rig.Server.Hub.Location, (await rig.CreateAsync("run", config)).Journal);
        var batches = Enumerable.Range(1, 12).Select(number => Rig.Repeat(number)).ToArray();
        batches[5].Onsets.Add(batches[1].Onsets);
        batches[1].Onsets.Clear();
        batches[7].ClearWatermark();
        foreach (var batch in batches)
        {
            await rig.SendAsync(batch);
            await (
                batch.Sequence == 8
                    ? rig.Client.StartEpochAsync(new() { Experiment = "run", Name = "drug" }).Soon()
                    : Task.CompletedTask
            );
        }

        var before = await rig.FinishAsync();
        before.Analysis.TakeLateOnsets = true;
        await rig.Client.UpdateAnalysisAsync(new() { Experiment = "run", Analysis = before.Analysis });
        var after = await rig.FinishAsync();
        var replayed = await Tool.RunAsync("analyze", journal, "--json");

        Assert.Equal(
            [(8u, 4u), (9u, 4u)],
            new[] { before, after }.Select(update =>
                (update.Analysis.Epochs[1].First, update.Epochs[1].Estimate.Repeats)
            )
        );
        Assert.Equal([8, 4], replayed.Json["epochs"]!.AsArray().Select(epoch => epoch!.Number("estimate.repeats")));
    }

    [Fact]
    public async Task Corrections_that_are_made_at_once_all_hold()
    {
        await using var rig = await Rig.StartAsync();
        var stale = (await rig.CreateAsync()).Config.Analysis;
        string[] options = ["--duration=80ms", "--shift-onsets=-25ms"];

        await Task.WhenAll(options.Select(option => Tool.RunAsync("adjust", "--to", rig.Address, option)));
        var overwriting = rig.Client.UpdateAnalysisAsync(
            new()
            {
                Experiment = "run",
                BasedOn = stale,
                Fields = new() { Paths = { "corrections" } },
            }
        );

        Assert.Equal(StatusCode.Aborted, (await Assert.ThrowsAsync<RpcException>(() => overwriting.Soon())).StatusCode);
        var both = Assert.Single((await rig.LatestAsync()).Analysis.Corrections);
        Assert.Equal((80e6, -25e6), (both.Duration.Nanos, both.OnsetShift.Nanos));
    }
}
