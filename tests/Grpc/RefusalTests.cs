using Grpc.Core;
using NoiseSynergy.V1;

namespace NoiseSynergy.Tests.Grpc;

public sealed class RefusalTests
{
    [Fact]
    public async Task Bad_configuration_names_its_field()
    {
        (string Field, Action<ExperimentConfig> Spoil)[] cases =
        [
            ("config.clock_rate", config => config.ClockRate = 0),
            ("config.clock_rate", config => config.ClockRate = double.NaN),
            ("config.stimuli", config => config.Stimuli.Clear()),
            ("config.stimuli.name", config => config.Stimuli.Add(config.Stimuli[0])),
            ("config.stimuli.duration", config => config.Stimuli[0].Duration = null),
            ("config.stimuli.duration", config => config.Stimuli[0].Duration = new() { Nanos = 1_000_000 }),
            ("config.stimuli.duration", config => config.Stimuli[0].Duration = new() { Seconds = long.MaxValue }),
            ("config.allowed_lateness", config => config.AllowedLateness = new() { Seconds = -1 }),
            ("config.units.name", config => config.Units.Add(new Unit { Name = "a\nb" })),
            ("config.units.position", config => config.Units.Add(
                    new Unit
                    {
                        Name = "a",
                        Position = new() { X = double.NaN },
                    }
                )),
            ("analysis.bin_width", config => config.Analysis = new() { BinWidth = new() }),
            ("analysis.shrinkage", config => config.Analysis = new() { Shrinkage = 1.5 }),
            ("analysis.populations.units", config =>
                config.Analysis = new() { Populations = { new Population { Name = "none" } } }
            ),
        ];
        await using var rig = await Rig.StartAsync();
        foreach (var (field, spoil) in cases)
        {
            var config = Rig.Config();
            spoil(config);
            await AssertRefusedAsync(StatusCode.InvalidArgument, field, rig.CreateAsync(config: config));
        }

        await AssertRefusedAsync(StatusCode.InvalidArgument, "experiment is empty", rig.CreateAsync(""));
        await AssertRefusedAsync(
            StatusCode.InvalidArgument,
            "config is missing",
            rig.Client.CreateExperimentAsync(new() { Experiment = "run" }).Soon()
        );
        Assert.Empty((await rig.Client.ListExperimentsAsync(new()).Soon()).Experiments);
    }

    [Fact]
    public async Task A_bad_batch_names_its_field_changes_nothing_and_the_experiment_carries_on()
    {
        (StatusCode Code, string Field, Action<Batch> Spoil)[] cases =
        [
            (StatusCode.InvalidArgument, "units has 9", batch => batch.Units.RemoveAt(0)),
            (StatusCode.InvalidArgument, "sequence", batch => batch.Sequence = 0),
            (StatusCode.FailedPrecondition, "must be 2", batch => batch.Sequence = 3),
            (StatusCode.AlreadyExists, "different batch", batch => batch.Sequence = 1),
            (StatusCode.InvalidArgument, "onsets.tick", batch => batch.Onsets[0].Tick = long.MaxValue),
            (StatusCode.InvalidArgument, "aborted.stimulus", batch =>
                batch.Aborted.Add(new Onset { Stimulus = "chirp" })
            ),
            (StatusCode.InvalidArgument, "new_units.number", batch =>
                batch.NewUnits.Add([new Unit { Number = 9, Name = "a" }, new Unit { Number = 9, Name = "b" }])
            ),
        ];
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        await rig.SendAsync(Rig.Repeat(1));
        foreach (var (code, field, spoil) in cases)
        {
            var batch = Rig.Repeat(2);
            spoil(batch);
            await AssertRefusedAsync(code, field, rig.SendAsync(batch));
        }

        await AssertRefusedAsync(StatusCode.NotFound, "'other'", rig.SendAsync(Rig.Repeat(2, "other")));
        await rig.SendAsync(Rig.Repeat(2));

        var final = await rig.FinishAsync();
        Assert.Equal(
            new SpikeCounts
            {
                Received = 90,
                Binned = 20,
                Rejected = 70,
            },
            final.Spikes
        );
        Assert.Equal((2u, 4u), (final.Estimates[0].Repeats, final.Estimates[0].Units));
        await AssertRefusedAsync(StatusCode.FailedPrecondition, "finished", rig.SendAsync(Rig.Repeat(3)));
        Assert.True((await rig.SendAsync(Rig.Repeat(2))).Duplicate);
    }

    [Fact]
    public async Task A_stream_acknowledges_what_came_before_a_bad_batch_and_a_new_one_resumes()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        using var ingest = rig.Client.Ingest();
        await ingest.RequestStream.WriteAsync(Rig.Repeat(1)).Soon();
        await ingest.RequestStream.WriteAsync(new(Rig.Repeat(2)) { Ticks = { 1 } }).Soon();

        Assert.True(await ingest.ResponseStream.MoveNext().Soon());
        await AssertRefusedAsync(StatusCode.InvalidArgument, "ticks has 11", ingest.ResponseStream.MoveNext().Soon());
        Assert.Equal(new Ack { Sequence = 2 }, await rig.SendAsync(Rig.Repeat(2)));

        // A call that ends while the sender is still open must leave the connection fit for the next.
        for (var repeat = 3; repeat < 100; repeat++)
        {
            using var again = rig.Client.Ingest();
            await again.RequestStream.WriteAsync(new(Rig.Repeat(repeat)) { Ticks = { 1 } }).Soon();
            await AssertRefusedAsync(
                StatusCode.InvalidArgument,
                "ticks has 11",
                again.ResponseStream.MoveNext().Soon()
            );
            Assert.False((await rig.SendAsync(Rig.Repeat(repeat))).Duplicate);
        }
    }

    private static async Task AssertRefusedAsync(StatusCode code, string text, Task call)
    {
        var error = await Assert.ThrowsAsync<RpcException>(() => call);
        Assert.Contains(text, error.Status.Detail, StringComparison.Ordinal);
        Assert.Equal(code, error.StatusCode);
    }
}
