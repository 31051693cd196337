using System.IO.Compression;
using System.Text.Json.Nodes;
using NoiseSynergy.Estimators;

namespace NoiseSynergy.Tests.Cli;

public sealed class SelfCheckOptionTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task It_is_in_the_json_the_report_and_the_export_only_when_asked_for()
    {
        var raster = scratch.Write("r.npy", Rasters.Random(10, 12, 3, seed: 1, sharedNoise: 0));
        string[] files = ["--report", scratch["r.html"], "--export", scratch["r.zip"]];
        string[] analyze = ["analyze", raster, "--methods", "decoder", "--json"];

        var (plain, asked) = (
            await Tool.RunAsync(analyze),
            await Tool.RunAsync([.. analyze, "--self-check", .. files])
        );

        var check = asked.Estimate["answer"]!["selfCheck"]!;
        using var zip = await ZipFile.OpenReadAsync(scratch["r.zip"], TestContext.Current.CancellationToken);
        var exported = JsonNode.Parse(
            await zip.GetEntry("settings.json")!.OpenAsync(TestContext.Current.CancellationToken)
        )!;
        Assert.Null(plain.Estimate["answer"]!["selfCheck"]);
        Assert.Equal(plain.Estimate["decoder"]!.ToJsonString(), asked.Estimate["decoder"]!.ToJsonString());
        Assert.True((bool)check["passed"]!);
        Assert.Equal((string)check["summary"]!, (string)exported["selfChecks"]![0]!["result"]!["summary"]!);
        Assert.Contains(
            "The self-check passed. On 5 draws of 12 repeats",
            await File.ReadAllTextAsync(scratch["r.html"], TestContext.Current.CancellationToken),
            StringComparison.Ordinal
        );
        await Tool.RefusesAsync("needs the decoder", "analyze", raster, "--methods", "resummed", "--self-check");
    }

    [Fact]
    public async Task A_failure_is_a_warning_too()
    {
        // Each pair of units agrees in some bins and disagrees in the others, which no twin does.
        var random = new Random(1);
        var (signs, coins) = (random.GetItems([false, true], 12 * 8), random.GetItems([false, true], 12 * 20 * 8));
        var raster = Raster.Create(12, 20, 16, (bin, repeat, unit) =>
            coins[(bin * 20 + repeat) * 8 + unit / 2] ^ (unit % 2 == 1 && signs[bin * 8 + unit / 2])
        );

        var outcome = await Tool.RunAsync("analyze", scratch.Write("r.npy", raster), "--self-check");

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("The self-check failed.", outcome.Output, StringComparison.Ordinal);
        Assert.Contains("warning: The self-check failed", outcome.Error, StringComparison.Ordinal);
    }
}
