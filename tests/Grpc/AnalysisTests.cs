using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using NoiseSynergy.V1;

namespace NoiseSynergy.Tests.Grpc;

public sealed class AnalysisTests
{
    [Fact]
    public async Task Changing_the_bin_width_mid_run_gives_what_starting_with_it_would()
    {
        await using var rig = await Rig.StartAsync();
        var narrow = new Analysis { BinWidth = Duration.FromTimeSpan(TimeSpan.FromMilliseconds(7)) };
        await rig.CreateAsync("changed");
        await rig.CreateAsync("from the start", new(Rig.Config()) { Analysis = narrow });
        for (var repeat = 1; repeat <= 30; repeat++)
        {
            await rig.SendAsync(Rig.Repeat(repeat, "changed"));
            await rig.SendAsync(Rig.Repeat(repeat, "from the start"));
            if (repeat % 10 == 5)
            {
                await rig
                    .Client.UpdateAnalysisAsync(
                        new() { Experiment = "changed", Analysis = repeat == 15 ? new() : narrow }
                    )
                    .Soon();
            }
        }

        var (changed, original) = (await rig.FinishAsync("changed"), await rig.FinishAsync("from the start"));

        Assert.Equal((14u, 30u), (changed.Estimates[0].Bins, changed.Estimates[0].Repeats));
        Assert.Equal(original.Estimates, changed.Estimates);
        Assert.Equal(original.Spikes, changed.Spikes);
        Assert.Equal([8u, 12, 16, 24, 30], changed.Estimates[0].Trend.Select(point => point.Repeats));
    }

    [Fact]
    public async Task Exclusions_and_the_window_give_what_never_sending_that_data_would_and_can_be_undone()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync("all");
        await rig.CreateAsync("some");
        var sequence = 0ul;
        for (var repeat = 1; repeat <= 20; repeat++)
        {
            var batch = Rig.Repeat(repeat, "all");
            await rig.SendAsync(batch);
            if (repeat is > 7 and not 15)
            {
                var kept = batch.Units.Zip(batch.Ticks).Where(spike => spike.First != 2).ToArray();
                await rig.SendAsync(
                    new()
                    {
                        Experiment = "some",
                        Sequence = ++sequence,
                        Onsets = { batch.Onsets },
                        Watermark = batch.Watermark,
                        Units = { kept.Select(s => s.First) },
                        Ticks = { kept.Select(s => s.Second) },
                    }
                );
            }
        }

        var before = await rig.FinishAsync("all");
        Assert.Equal(
            0,
            (
                await Tool.RunAsync(
                    "adjust",
                    "--to",
                    rig.Address,
                    "--experiment",
                    "all",
                    "--exclude-units",
                    "2",
                    "--exclude-repeats",
                    "15"
                )
            ).ExitCode
        );
        Assert.Equal(
            0,
            (await Tool.RunAsync("adjust", "--to", rig.Address, "--experiment", "all", "--last", "12")).ExitCode
        );

        var (narrowed, expected) = (
            (await rig.FinishAsync("all")).Estimates[0],
            (await rig.FinishAsync("some")).Estimates[0]
        );
        Assert.Equal(
            (expected.Resummed, expected.Chain, 3u, 12u, 20u),
            (narrowed.Resummed, narrowed.Chain, narrowed.Units, narrowed.Repeats, narrowed.Trend[^1].LastRepeat)
        );
        await rig
            .Client.UpdateAnalysisAsync(
                new()
                {
                    Experiment = "all",
                    Fields = new() { Paths = { "excluded_units", "excluded_repeats", "last_repeats" } },
                }
            )
            .Soon();
        Assert.Equal(before.Estimates, (await rig.FinishAsync("all")).Estimates);
    }

    [Fact]
    public async Task A_mask_changes_only_its_fields_and_a_bad_change_changes_nothing()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync(
            config: new(Rig.Config())
            {
                Analysis = new() { Shrinkage = 0.5, ExcludedUnits = { "1" } },
            }
        );
        Task<Experiment> Change(Analysis analysis, string field) =>
            rig
                .Client.UpdateAnalysisAsync(
                    new()
                    {
                        Experiment = "run",
                        Analysis = analysis,
                        Fields = new() { Paths = { field } },
                    }
                )
                .Soon();

        Assert.Contains(
            "analysis.history",
            (await Assert.ThrowsAsync<RpcException>(() => Change(new() { History = 6 }, "history"))).Status.Detail,
            StringComparison.Ordinal
        );
        Assert.Equal(
            StatusCode.InvalidArgument,
            (await Assert.ThrowsAsync<RpcException>(() => Change(new(), "colour"))).StatusCode
        );
        var after = (await Change(new() { ExcludedUnits = { "2" }, History = 3 }, "excluded_units")).Config.Analysis;

        Assert.Equal((0.5, "2", 1u), (after.Shrinkage, after.ExcludedUnits.Single(), after.History));
    }

    [Fact]
    public async Task Subscribers_get_the_chain_intervals_and_forecast_while_the_experiment_runs()
    {
        await using var rig = await Rig.StartAsync();
        var config = Rig.Config();
        config.Analysis = new() { Precision = new() { BitsPerSecond = 1 } };
        await rig.CreateAsync(config: config);
        for (var repeat = 1; repeat <= 12; repeat++)
        {
            await rig.SendAsync(Rig.Repeat(repeat));
        }

        using var subscription = rig.Client.Subscribe(new() { Experiment = "run" });
        var update = await subscription.ResponseStream.ReadAllAsync().FirstAsync(update => !update.Evaluating).Soon();
        var details = await rig
            .Client.GetDetailsAsync(
                new()
                {
                    Experiment = "run",
                    Pairs = true,
                    Groups = true,
                }
            )
            .Soon();

        Assert.False(update.Finished);
        Assert.True(update.Estimates[0] is { Repeats: 12, Forecast: not null, LastChecked: null });
        Assert.True(update.Estimates[0] is { Chain.NoiseSynergy.HasLow: true, Resummed.Information.HasHigh: true });
        Assert.Equal(update.Units, details.Units);
        Assert.Equal((6, "no_positions"), (details.Pairs.NoiseCorrelation.Count, details.Warnings.Single().Code));
    }
}
