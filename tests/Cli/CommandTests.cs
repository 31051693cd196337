using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Cli;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    [Category(Needs.Slow)]
    public async Task Replaying_retina_bars_updates_a_watcher_and_ends_exactly_where_analyze_does()
    {
        var bars = Tool.Bars;
        await using var rig = await Rig.StartAsync();
        var watching = Tool.RunAsync("watch", "--to", rig.Address, "--experiment", "bars", "--json");

        var replayed = await Tool.RunAsync([
            "replay",
            .. bars,
            "--to",
            rig.Address,
            "--experiment",
            "bars",
            "--speed",
            "100",
            "--json",
        ]);

        JsonNode[] updates =
        [
            .. (await watching)
                .Output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonNode.Parse(line)!),
        ];
        var analyzed = (await Tool.RunAsync(["analyze", .. bars, "--json"])).Json;
        Assert.Contains(updates, update =>
            update["estimates"]!.AsArray() is [{ } first] && first.Number("repeats") is > 1 and < 54
        );
        foreach (var field in new[] { "estimates", "spikes", "stimuli", "warnings" })
        {
            Assert.Equal(analyzed[field]!.ToJsonString(), replayed.Json[field]!.ToJsonString());
            Assert.Equal(analyzed[field]!.ToJsonString(), updates[^1][field]!.ToJsonString());
        }
    }

    [Fact]
    public async Task Replay_refuses_a_name_that_is_taken_and_watch_once_prints_the_latest()
    {
        await using var rig = await Rig.StartAsync();
        string[] replay =
        [
            "replay",
            scratch.Write("r.npy", Rasters.Random(20, 12, 3, seed: 1)),
            "--to",
            rig.Address,
            "--experiment",
            "[red]x",
            "--speed",
            "max",
        ];

        Assert.Contains("[red]x (finished)", (await Tool.RunAsync(replay)).Output, StringComparison.Ordinal);
        await Tool.RefusesAsync("already exists", replay);
        Assert.Equal(
            12,
            (await Tool.RunAsync("watch", "--to", rig.Address, "--once", "--json")).Estimate.Number("repeats")
        );
        await Tool.RefusesAsync("does not exist", "watch", "--to", rig.Address, "--experiment", "other", "--once");
        await Tool.RefusesAsync(
            "--grpc-port",
            "serve",
            "--http-port",
            "0",
            "--grpc-port",
            $"{rig.Server.GrpcAddress.Port}"
        );
    }

    [Theory]
    [InlineData("with its unit", "--duration", "1")]
    [InlineData("Give --duration", "--bin", "20ms")]
    [InlineData("shorter than --bin", "--duration", "10ms")]
    [InlineData("no unit 'z'", "--duration", "1s", "--units", "a,z")]
    [InlineData("from 0 to 1", "--duration", "1s", "--shrinkage", "0,5")]
    [InlineData("--frobnicate", "--frobnicate")]
    public Task Bad_options_exit_with_2_and_say_what_to_do(string expected, params string[] options) =>
        Tool.RefusesAsync(
            expected,
            [
                "analyze",
                scratch.Write("s.csv", "unit,time_s\na,0.5\n"),
                "--onsets",
                scratch.Write("o.txt", "0\n2\n"),
                .. options,
            ]
        );

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public async Task The_result_is_the_same_without_an_instruction_set(string switchedOff)
    {
        string[] analyze =
        [
            "analyze",
            scratch.Write("r.npy", Rasters.Random(67, 12, 18, seed: 1)),
            "--bin",
            "2.5ms",
            "--no-intervals",
            "--json",
        ];

        var expected = (await Tool.RunAsync(analyze)).Estimate;
        var actual = (await Child.RunAsync(Tool.Dotnet, [Tool.Assembly, .. analyze], (switchedOff, "0"))).Estimate;

        Assert.All(
            [
                "binSeconds",
                "plugIn.information",
                "plugIn.secondOrder",
                "resummed.information.value",
                "resummed.noiseSynergy.value",
            ],
            path => Assert.Equal(expected.Number(path), actual.Number(path), 1e-9)
        );

        // These run in single precision, and the decoder's learning spreads the rounding.
        Assert.Equal(expected.Number("chain.noiseSynergy.value"), actual.Number("chain.noiseSynergy.value"), 1e-4);
        Assert.Equal(expected.Number("answer.information.value"), actual.Number("answer.information.value"), 1e-3);
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("DOTNET_EnableAVX2")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public async Task The_kernels_pass_their_tests_without_an_instruction_set(string switchedOff)
    {
        string[] tests =
        [
            typeof(CommandTests).Assembly.Location,
            "-method",
            "*.KernelTests.*",
            "-method",
            "*large_populations*",
        ];

        var run = await Child.RunAsync(Tool.Dotnet, tests, (switchedOff, "0"));

        Assert.Matches(@"Total: \d\d+, Errors: 0, Failed: 0", run.Output);
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task The_demo_serves_its_page_and_finds_that_the_models_noise_correlations_hurt()
    {
        using var demo = Child.Start(
            Tool.Dotnet,
            [Tool.Assembly, "demo", "--grpc-port", "0", "--http-port", "0", "--speed", "max", "--data", scratch["data"]]
        );
        try
        {
            var page = (await demo.StandardError.ReadLineAsync().Soon())!.Split(' ')[^1];
            JsonNode update;
            do
            {
                update = JsonNode.Parse((await demo.StandardOutput.ReadLineAsync().Soon())!)!;
            } while (
                !update["estimates"]!.AsArray().Any(one => one!["answer"] is not null && one.Number("repeats") == 128)
            );

            Assert.True(update["estimates"]![0]!.Number("answer.noiseSynergy.high") < 0);
            using var http = new HttpClient();
            Assert.Contains("<title>NoiseSynergy", await http.GetStringAsync(page).Soon(), StringComparison.Ordinal);
        }
        finally
        {
            demo.Kill();
            await demo.WaitForExitAsync().Soon();
        }
    }
}
