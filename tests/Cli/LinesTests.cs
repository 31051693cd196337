namespace NoiseSynergy.Tests.Cli;

public sealed class LinesTests
{
    [Fact]
    public async Task Lines_join_an_experiment_on_its_clock_and_a_bad_one_costs_no_other()
    {
        using var scratch = new Scratch();
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        var path = scratch.Write(
            "events",
            "onset\t1\nspike\t1.099\ta\nspike\t1.1\ta\nspike\tsoon\ta\nonset\t2\tother\nspike\t1.0"
        );

        var running = Tool.RunAsync("bridge", "lines", "--from", path, "--to", rig.Address);
        await Waiting.UntilAsync(() => rig.Server.Hub.Stored("run").Summary.Units.Count > 0);
        await File.AppendAllTextAsync(path, "5\tb\nnow\t3\nfinish\n");
        var outcome = await running;

        Assert.Equal(
            ("2", "1", 1),
            (
                (string)outcome.Json["spikes"]!["binned"]!,
                (string)outcome.Json["spikes"]!["outside"]!,
                outcome.Json["stimuli"]![0]!.Number("complete")
            )
        );
        Assert.Contains("'spike soon a' was left out", outcome.Error, StringComparison.Ordinal);
        Assert.Contains(
            "'onset 2 other' was left out",
            outcome.Json["warnings"]!.AsArray().Aggregate("", (all, each) => all + each!["message"]),
            StringComparison.Ordinal
        );
        await Tool.RefusesAsync("is finished", "bridge", "lines", "--from", path, "--to", rig.Address);
        await Tool.RefusesAsync(
            "Give --duration",
            "bridge",
            "lines",
            "--from",
            path,
            "--to",
            rig.Address,
            "--experiment",
            "other"
        );
    }

    [Theory]
    [InlineData("noisesynergy an", "analyze")]
    [InlineData("noisesynergy bridge l", "lines")]
    [InlineData("noisesynergy analyze a.csv --exclude-", "--exclude-units --exclude-repeats")]
    [InlineData("noisesynergy analyze sp", "")]
    public async Task Bash_completes_commands_and_options(string line, string offered)
    {
        var bash = OperatingSystem.IsWindows() ? null : Outside.Programs("bash").FirstOrDefault();
        Assert.SkipWhen(bash is null, "Needs bash.");
        var script = (await Tool.RunAsync("completion", "bash")).Output;

        var outcome = await Child.RunAsync(
            bash,
            ["-c", script + "COMP_LINE=$0 COMP_WORDS=($0); COMP_CWORD=-1; _noisesynergy; echo ${COMPREPLY[*]}", line]
        );

        Assert.Equal(offered, outcome.Output.Trim());
    }
}
