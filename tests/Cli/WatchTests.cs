namespace NoiseSynergy.Tests.Cli;

public sealed class WatchTests
{
    [Theory]
    [InlineData(false, "--once")]
    [InlineData(true, "--once")]
    [InlineData(false, "--details", "pairs")]
    [InlineData(true, "--details", "pairs")]
    public async Task After_a_restart_it_waits_for_the_estimates_of_the_stored_data(
        bool finished,
        params string[] options
    )
    {
        await using var restart = await Restart.WithRepeatsAsync(finished);
        var relay = new Relay(restart.Rig) { After = _ => restart.Evaluate() };

        var outcome = await relay.RunAsync(["watch", "--json", .. options]);

        Assert.Equal((false, finished), ((bool)outcome.Json["evaluating"]!, (bool)outcome.Json["final"]!));
        Assert.Equal(Restart.Repeats, outcome.Estimate.Number("repeats"));
        Assert.NotNull(outcome.Estimate["chain"]);
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 3)]
    public async Task Checks_that_lag_are_enough_only_while_the_experiment_runs(bool finished, int expectedRepeats)
    {
        await using var rig = await Rig.StartAsync();
        V1.Update Evaluating(V1.Estimate estimate) =>
            new()
            {
                Finished = finished,
                Evaluating = true,
                Estimates = { estimate },
            };
        V1.Update[] updates =
        [
            Evaluating(new() { Repeats = 1 }),
            Evaluating(
                new()
                {
                    Repeats = 2,
                    LastChecked = new() { Repeats = 1 },
                }
            ),
            new()
            {
                Finished = true,
                Final = true,
                Estimates = { new V1.Estimate { Repeats = 3 } },
            },
        ];

        var outcome = await new Relay(rig) { Updates = updates }.RunAsync("watch", "--once", "--json");

        Assert.Equal(expectedRepeats, outcome.Estimate.Number("repeats"));
    }

    [Fact]
    public async Task Details_are_never_printed_beside_estimates_of_another_analysis()
    {
        await using var restart = await Restart.WithRepeatsAsync(finished: true);
        restart.Evaluate();
        var change = new V1.UpdateAnalysisRequest
        {
            Experiment = "run",
            Analysis = new() { LastRepeats = 9 },
        };
        var meanwhile = new Lazy<Task>(() => restart.Rig.Client.UpdateAnalysisAsync(change).Soon());
        var relay = new Relay(restart.Rig) { Before = _ => meanwhile.Value };

        var outcome = await relay.RunAsync("watch", "--details", "pairs", "--json");

        Assert.Equal(9, outcome.Estimate.Number("repeats"));
    }
}
