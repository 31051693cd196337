using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Data;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Simulation.Retina;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Simulation;

public sealed class RetinaTests
{
    private static readonly RetinaSettings Short = new() { Movie = Duration.FromSeconds(2), FittingRepeats = 800 };

    [Fact]
    public void An_undriven_cell_fires_at_the_rate_of_a_renewal_process_with_dead_time()
    {
        long[] ticks = [.. new RetinaModel(
                new()
                {
                    Cells = 1,
                    Drive = 0,
                    Bias = -3,
                }
            ).ToRecording(100).Spikes.Select(spike => spike.Tick)];

        // Ten dead milliseconds, then a geometric wait with mean 1 + e³.
        Assert.Equal(1000 / (10 + 1 + Math.Exp(3)), ticks.Length / 1000.0, 0.4);
        Assert.Equal(
            11,
            ticks.Zip(ticks.Skip(1), (a, b) => b - a).CountBy(gap => gap).MaxBy(count => count.Value).Key,
            2.5
        );
    }

    [Fact]
    public void Five_cells_lie_in_rows_of_three_and_two_with_seven_couplings() =>
        Assert.Equal([2, 4, 2, 3, 3], new Lattice(5).Neighbours.Select(others => others.Length));

    [Fact]
    public void Coupling_raises_noise_correlation_and_leaves_rates_and_stimulus_correlation_alone()
    {
        Responses With(double coupling) => new(new RetinaModel(Short with { Coupling = coupling }).ToRaster(2500, 10));
        var (free, coupled) = (With(0), With(4));
        var (before, after) = (
            new PairStatistics(free, false, Workers.Default),
            new PairStatistics(coupled, false, Workers.Default)
        );

        Assert.Equal(0, before.Noise[0], 0.006);
        Assert.True(after.Noise[0] > 0.1);
        Assert.Equal(before.Stimulus.Average(), after.Stimulus.Average(), 0.02);
        Assert.Equal(
            1,
            SingleUnits.Of(coupled, Workers.Default).Sum(unit => unit.Firing)
                / SingleUnits.Of(free, Workers.Default).Sum(unit => unit.Firing),
            0.02
        );

        var paper = Estimator
            .Estimate(
                coupled,
                new()
                {
                    Methods = Methods.Paper,
                    Shrinkage = 0,
                    Intervals = false,
                },
                Workers.Default
            )
            .Paper!;
        Assert.True(
            Math.Abs(paper.Resummed!.Value - paper.Direct!.Value) < Math.Abs(paper.SecondOrder - paper.Direct.Value) / 3
        );
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task Simulating_to_files_and_live_give_the_same_estimate_and_files_are_not_overwritten()
    {
        using var scratch = new Scratch();
        await using var rig = await Rig.StartAsync();
        string[] simulate = ["simulate", "--cells", "9", "--repeats", "12", "--duration", "1s"];

        Assert.Equal(0, (await Tool.RunAsync([.. simulate, "--out", scratch.Folder])).ExitCode);
        var fromFiles = await Tool.RunAsync(
            "analyze",
            scratch["spikes.csv"],
            "--onsets",
            scratch["onsets.txt"],
            "--positions",
            scratch["positions.csv"],
            "--duration",
            "1s",
            "--details",
            "all",
            "--json"
        );
        var live = await Tool.RunAsync([.. simulate, "--to", rig.Address, "--speed", "max", "--json"]);
        var watched = await Tool.RunAsync("watch", "--to", rig.Address, "--details", "all", "--json");

        Assert.Equal(fromFiles.Estimate["chain"]!.ToJsonString(), live.Estimate["chain"]!.ToJsonString());
        Assert.Equal(
            fromFiles.Json["details"]!["pairs"]!.ToJsonString(),
            watched.Json["details"]!["pairs"]!.ToJsonString()
        );
        Assert.Equal(4, watched.Json["details"]!["distance"]![0]!.Number("distance"), 1e-9);
        Assert.Equal(
            [2, 3, 4, 6, 8, 9],
            watched.Json["details"]!["groups"]!.AsArray().Select(group => group!["units"]!.AsArray().Count).Distinct()
        );
        Assert.Equal(0.32, watched.Json["details"]!["history"]![0]!["windows"]!.AsArray()[^1]!.Number("binSeconds"));
        await Tool.RefusesAsync("not overwritten", [.. simulate, "--out", scratch.Folder]);
    }
}
