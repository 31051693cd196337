using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Tests.Cli;

public sealed class StopTests
{
    [Theory]
    [InlineData("sign", "moderate", true)]
    [InlineData("sign", "independent", false)]
    [InlineData("50%", "independent", true)]
    [InlineData("1%", "independent", false)]
    public async Task It_is_reached_when_the_anytime_intervals_meet_the_rule(
        string rule,
        string population,
        bool reached
    )
    {
        using var scratch = new Scratch();
        var raster = scratch.Write("r.npy", RingPopulation.Scenarios[population].Sample(100, 24, seed: 1));

        var update = (
            await Tool.RunAsync("analyze", raster, "--methods", "decoder", "--stop-when", rule, "--json")
        ).Json;

        Assert.Equal(reached, (bool)update["stop"]!["reached"]!);
        Assert.StartsWith(
            reached ? "You can stop" : "Too soon",
            (string)update["stop"]!["summary"]!,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Watch_ends_once_it_is_reached_and_recording_goes_on()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        await Tool.RefusesAsync("--stop-when", "adjust", "--to", rig.Address, "--stop-when", "soon");
        await Tool.RefusesAsync(
            "needs the decoder",
            "adjust",
            "--to",
            rig.Address,
            "--stop-when",
            "sign",
            "--no-intervals"
        );
        await Tool.RunAsync("adjust", "--to", rig.Address, "--stop-when", "1000bit/s");
        var watching = Tool.RunAsync("watch", "--to", rig.Address, "--json");
        for (var repeat = 1; repeat <= 10; repeat++)
        {
            Assert.False(watching.IsCompleted);
            await rig.SendAsync(Rig.Repeat(repeat));
        }

        var last = V1.Update.Parser.ParseJson((await watching).Output.TrimEnd().Split('\n')[^1]);
        await rig.SendAsync(Rig.Repeat(11));

        Assert.Equal((true, false, 10u), (last.Stop.Reached, last.Finished, last.Estimates[0].Repeats));
        Assert.Equal(11u, (await rig.FinishAsync()).Stimuli[0].Complete);
    }
}
