using System.IO.Compression;
using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Cli;

public sealed class EpochCommandTests
{
    [Fact]
    [Category(Needs.Slow)]
    public async Task Real_cortex_changes_state_in_one_recording_only_and_its_epochs_are_compared()
    {
        using var scratch = new Scratch();
        Task<Outcome> AnalyseAsync(string name, params string[] more) =>
            Tool.RunAsync([
                "analyze",
                Outside.Shared($"data/auditory-cortex/{name}.csv"),
                .. "--duration 150ms --response counts --no-intervals".Split(' '),
                .. more,
            ]);
        async Task<JsonNode?> ChangeAsync(string name) =>
            JsonNode.Parse((await AnalyseAsync(name, "--json")).Output)!["warnings"]!
                .AsArray()
                .SingleOrDefault(warning => warning!["code"]!.ToString() == "state_change");

        Assert.Null(await ChangeAsync("one-state"));
        Assert.Equal(2391, (await ChangeAsync("state-change"))!.Number("trial"), 0.1 * 2391);

        var split = await AnalyseAsync(
            "state-change",
            "--epoch",
            "a=1-2391",
            "--epoch",
            "=b=2392-",
            "--discriminate",
            "left*,right*",
            "--export",
            scratch["all.zip"]
        );
        Assert.Contains("count the trials", split.Error, StringComparison.Ordinal);
        Assert.Matches(@"(?s)2391 trials.*1209 trials.*a to =b: .*accuracy changed by \+", split.Output);
        using var zip = ZipFile.OpenRead(scratch["all.zip"]);
        string[] Lines(string name) => new StreamReader(zip.GetEntry(name)!.Open()).ReadToEnd().TrimEnd().Split("\r\n");
        Assert.Equal(
            [3, 2, 4],
            "epochs comparisons epoch_discriminations".Split(' ').Select(name => Lines(name + ".csv").Length)
        );
        Assert.Contains("\"'=b\"", Lines("comparisons.csv")[1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--epoch a", "must be like control=1-40")]
    [InlineData("--epoch a=5-2", "must not end before it starts")]
    [InlineData("--epoch a=2s..1s", "must end after it starts")]
    [InlineData("--epoch a=1-2 --epoch a=3-4", "--epoch")]
    [InlineData("--epoch a=1-2 --methods resummed", "Add it to --methods")]
    public async Task A_bad_epoch_is_refused(string options, string expected)
    {
        using var scratch = new Scratch();

        await Tool.RefusesAsync(
            expected,
            ["analyze", scratch.Write("r.npy", Rasters.Random(5, 8, 2, seed: 1)), .. options.Split(' ')]
        );
    }
}
