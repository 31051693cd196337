using Grpc.Core;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Streaming.Journal;

public sealed class LongRecordTests
{
    // 13 MB in a message, and 79 MB as JSON, which writes each of these characters as six.
    private static readonly Population[] Populations =
    [
        .. Enumerable
            .Range(0, 4)
            .Select(n => new Population($"{n}", [.. Enumerable.Repeat(new string('<', 200), 16_384)])),
    ];

    [Fact]
    public async Task Settings_too_long_for_a_record_are_refused_and_recording_goes_on()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        var analysis = new V1.Analysis
        {
            Populations =
            {
                Populations.Select(each => new V1.Population { Name = each.Name, Units = { each.Units } }),
            },
        };
        Task[] calls =
        [
            rig.CreateAsync("long", new(Rig.Config()) { Analysis = analysis }),
            rig.Client.UpdateAnalysisAsync(new() { Experiment = "run", Analysis = analysis }).Soon(),
        ];

        foreach (var call in calls)
        {
            var error = await Assert.ThrowsAsync<RpcException>(() => call);
            Assert.Equal(StatusCode.ResourceExhausted, error.StatusCode);
            Assert.Contains("64 MiB", error.Status.Detail, StringComparison.Ordinal);
        }

        await rig.SendAsync(Rig.Repeat(1));
        Assert.Equal((1, 10ul), (rig.Server.Hub.All.Count, (await rig.FinishAsync()).Spikes.Binned));
    }

    [Fact]
    [Category(Needs.Slow)]
    public void A_journal_that_already_holds_one_opens_whole()
    {
        using var scratch = new Scratch();
        var change = new AnalysisChanged(Journals.Created.Time, new() { Populations = Populations });
        var ends = Journals.Write(scratch["long.journal"], [change, .. Journals.Repeats(2)]);

        var read = Readmission.Of(scratch["long.journal"]);

        Assert.True(ends[1] - ends[0] > 70_000_000);
        Assert.Equal(
            (0, null, 4, 2),
            (
                read.Record.DamagedPlaces,
                read.Tail,
                read.Record.Config.Analysis.Populations.Count,
                read.Record.Batches.RepeatCounts[0]
            )
        );
    }
}
