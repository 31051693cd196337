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
}
