using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1;
using NoiseSynergy.V1;

namespace NoiseSynergy.Tests.Grpc;

public sealed class ServiceTests
{
    [Fact]
    public async Task A_subscriber_gets_the_latest_update_at_once_then_each_repeat_then_the_final_one()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        await rig.SendAsync(Rig.Repeat(1));
        using var subscription = rig.Client.Subscribe(new() { Experiment = "run" });
        var updates = subscription.ResponseStream;
        Assert.True(await updates.MoveNext().Soon());
        Assert.Equal(10ul, updates.Current.Spikes.Binned);

        using var ingest = rig.Client.Ingest();
        for (var repeat = 2; repeat <= 5; repeat++)
        {
            await ingest.RequestStream.WriteAsync(Rig.Repeat(repeat)).Soon();
            Assert.True(await ingest.ResponseStream.MoveNext().Soon());
            Assert.Equal((ulong)repeat, ingest.ResponseStream.Current.Sequence);
            while (updates.Current.Estimates.FirstOrDefault()?.Repeats != repeat)
            {
                Assert.True(await updates.MoveNext().Soon());
            }
        }

        var final = await rig.FinishAsync();
        Assert.True(final.Final);
        Assert.Equal(final, await updates.ReadAllAsync().LastAsync().Soon());
        Assert.Equal(final, await rig.FinishAsync());
    }

    [Fact]
    public async Task Experiments_run_side_by_side_and_streams_equal_unary_calls()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync("unary");
        await rig.CreateAsync("stream");
        using var ingest = rig.Client.Ingest();
        var acks = ingest.ResponseStream.ReadAllAsync().ToListAsync().Soon();
        for (var repeat = 1; repeat <= 100; repeat++)
        {
            await ingest.RequestStream.WriteAsync(Rig.Repeat(repeat, "stream")).Soon();
            await ingest.RequestStream.WriteAsync(Rig.Repeat(repeat, "stream")).Soon();
            await rig.SendAsync(Rig.Repeat(repeat, "unary"));
        }

        await ingest.RequestStream.CompleteAsync().Soon();

        Assert.Equal(
            Enumerable.Range(2, 200).Select(i => ((ulong)i / 2, i % 2 == 1)),
            (await acks).Select(ack => (ack.Sequence, ack.Duplicate))
        );
        var (unary, stream) = (await rig.FinishAsync("unary"), await rig.FinishAsync("stream"));
        Assert.Equal(100u, unary.Estimates[0].Repeats);
        Assert.Equal(unary.Estimates, stream.Estimates);
        Assert.Equal(unary.Spikes, stream.Spikes);
        var listed = (await rig.Client.ListExperimentsAsync(new()).Soon()).Experiments;
        Assert.Equal(
            [("unary", true, 100ul), ("stream", true, 100ul)],
            listed.Select(e => (e.Name, e.Finished, e.Sources.Single().LastSequence))
        );
    }

    [Fact]
    public async Task Estimates_come_pooled_then_by_stimulus_for_all_units_then_for_each_population()
    {
        await using var rig = await Rig.StartAsync();
        var config = Rig.Config();
        config.Stimuli[0].Name = "up";
        config.Stimuli.Add(new Stimulus(config.Stimuli[0]) { Name = "down" });
        config.Analysis = new()
        {
            Populations =
            {
                new Population { Name = "pair", Units = { "0", "3" } },
            },
        };
        await rig.CreateAsync(config: config);
        for (var repeat = 1; repeat <= 7; repeat++)
        {
            var batch = Rig.Repeat(repeat);
            batch.Onsets[0].Stimulus = repeat % 2 == 1 ? "up" : "down";
            await rig.SendAsync(batch);
        }

        Assert.Equal(
            [
                ("", "", 4, 10, 3),
                ("", "up", 4, 5, 4),
                ("", "down", 4, 5, 3),
                ("pair", "", 2, 10, 3),
                ("pair", "up", 2, 5, 4),
                ("pair", "down", 2, 5, 3),
            ],
            (await rig.FinishAsync()).Estimates.Select(e =>
                (e.Population, e.Stimulus, (int)e.Units, (int)e.Bins, (int)e.Repeats)
            )
        );
    }

    [Fact]
    public async Task Creating_twice_needs_exist_ok_and_the_same_configuration()
    {
        await using var rig = await Rig.StartAsync();
        var created = await rig.CreateAsync();

        Assert.Equal(
            created,
            await rig
                .Client.CreateExperimentAsync(
                    new()
                    {
                        Experiment = "run",
                        Config = Rig.Config(),
                        ExistOk = true,
                    }
                )
                .Soon()
        );
        Assert.Equal(created, await rig.Client.GetExperimentAsync(new() { Experiment = "run" }).Soon());
        Assert.Equal(
            StatusCode.AlreadyExists,
            (await Assert.ThrowsAsync<RpcException>(() => rig.CreateAsync())).StatusCode
        );
        var other = new CreateExperimentRequest
        {
            Experiment = "run",
            Config = new(Rig.Config()) { ClockRate = 2000 },
            ExistOk = true,
        };
        Assert.Equal(
            StatusCode.AlreadyExists,
            (await Assert.ThrowsAsync<RpcException>(() => rig.Client.CreateExperimentAsync(other).Soon())).StatusCode
        );
    }

    [Fact]
    public async Task Health_and_reflection_answer()
    {
        await using var rig = await Rig.StartAsync();
        var health = await new Health.HealthClient(rig.Channel)
            .CheckAsync(new() { Service = "noisesynergy.v1.ExperimentService" })
            .Soon();
        using var reflection = new ServerReflection.ServerReflectionClient(rig.Channel).ServerReflectionInfo();
        await reflection.RequestStream.WriteAsync(new() { ListServices = "" }).Soon();
        await reflection.ResponseStream.MoveNext().Soon();

        Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, health.Status);
        Assert.Contains(reflection.ResponseStream.Current.ListServicesResponse.Service, service =>
            service.Name == "noisesynergy.v1.ExperimentService"
        );
    }
}
