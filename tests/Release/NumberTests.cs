namespace NoiseSynergy.Tests.Release;

/// <summary>Each fixture is a command's whole output, so these hold its JSON fields as well as its numbers.</summary>
public sealed class NumberTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_seeded_simulation_gives_the_released_output_of_analyze_replay_watch_and_inspect()
    {
        await Tool.RunAsync([
            .. "simulate --cells 5 --repeats 40 --duration 2s --seed 7 --out".Split(' '),
            scratch.Folder,
        ]);
        string[] files = [scratch["spikes.csv"], "--onsets", scratch["onsets.txt"]];
        string[] input =
        [
            .. files,
            "--positions",
            scratch["positions.csv"],
            "--duration",
            "2s",
            "--methods",
            Released.AllMethods,
        ];
        string[] output = ["--details", "all", "--history-units", "1", "--json"];
        await using var rig = await Rig.StartAsync();
        string[] server = ["--to", rig.Address, "--experiment", "spikes.csv"];

        var analyzed = await Tool.RunAsync(["analyze", .. input, .. output]);
        var replayed = await Tool.RunAsync(["replay", .. input, .. server, "--speed", "max", .. output]);
        var watched = await Tool.RunAsync(["watch", "--once", .. server, .. output]);
        var inspected = await Tool.RunAsync(["inspect", .. files, "--json"]);

        Assert.All([analyzed, replayed, watched], outcome =>
            ReleasedJson.AssertKept(Released.Json("simulated.json"), outcome.Json)
        );
        ReleasedJson.AssertKept(Released.Json("inspect.json"), inspected.Json);
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task Retina_bars_gives_the_released_numbers_in_analyze_and_replay()
    {
        string[] input = [.. Tool.Bars, "--methods", Released.AllMethods, "--json"];
        await using var rig = await Rig.StartAsync();

        var analyzed = await Tool.RunAsync(["analyze", .. input]);
        var replayed = await Tool.RunAsync([
            "replay",
            .. input,
            "--to",
            rig.Address,
            "--experiment",
            "spikes.csv",
            "--speed",
            "max",
        ]);

        Assert.All([analyzed, replayed], outcome =>
            ReleasedJson.AssertKept(Released.Json("retina-bars.json"), outcome.Json)
        );
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task The_demos_retina_without_its_drug_gives_the_released_numbers()
    {
        const string Retina = "--cells 25 --drive 1 --bias -4.3 --stimulus-correlation 0.05 --repeats 128";
        await Tool.RunAsync(["simulate", .. Retina.Split(' '), "--duration", "8s", "--out", scratch.Folder]);

        var analyzed = await Tool.RunAsync([
            "analyze",
            scratch["spikes.csv"],
            "--onsets",
            scratch["onsets.txt"],
            .. "--duration 8s --bin 10ms --methods resummed --json".Split(' '),
        ]);

        var released = Released.Json("demo.json")["estimates"]![0]!;
        ReleasedJson.AssertKept(released["plugIn"]!, analyzed.Estimate["plugIn"]!);
        ReleasedJson.AssertKept(released["resummed"]!, analyzed.Estimate["resummed"]!);
    }
}
