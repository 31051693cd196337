using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Cli;

public sealed class SeedTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_seed_changes_every_random_value_the_same_way_in_analyze_and_adjust_and_no_exact_one()
    {
        string[] input = [scratch.Write("r.npy", Rasters.Random(20, 12, 4, seed: 1)), "--json"];
        await using var rig = await Rig.StartAsync();
        async Task<JsonNode> AnalyzeAsync(params string[] more) =>
            (await Tool.RunAsync(["analyze", .. input, .. more])).Estimate;

        var (usual, zero, seven) = (
            await AnalyzeAsync(),
            await AnalyzeAsync("--seed", "0"),
            await AnalyzeAsync("--seed", "7")
        );
        await Tool.RunAsync(["replay", .. input, "--to", rig.Address, "--speed", "max"]);
        await Tool.RunAsync("adjust", "--to", rig.Address, "--seed", "7");
        var adjusted = (await Tool.RunAsync("watch", "--once", "--to", rig.Address, "--json")).Estimate;

        Assert.Equal(usual.ToJsonString(), zero.ToJsonString());
        Assert.Equal(seven.ToJsonString(), adjusted.ToJsonString());
        Assert.Equal(usual["plugIn"]!.ToJsonString(), seven["plugIn"]!.ToJsonString());
        Assert.All(["decoder", "resummed", "chain"], method =>
        {
            var (before, after) = (usual[method]!["noiseSynergy"]!, seven[method]!["noiseSynergy"]!);
            Assert.NotEqual(before.Number("value"), after.Number("value"));
            Assert.InRange(after.Number("value"), before.Number("low"), before.Number("high"));
        });
    }

    [Fact]
    public void No_estimator_has_a_source_of_random_numbers_that_the_seed_does_not_reach()
    {
        // The one that finds copies of trials uses it as a hash.
        var own = Directory
            .EnumerateFiles(Path.Combine(Outside.Checkout, "src", "Estimators"), "*.cs", SearchOption.AllDirectories)
            .Where(path =>
                File.ReadAllText(path) is var text
                && (
                    text.Contains("new SplitMix(", StringComparison.Ordinal)
                    || text.Contains("new Random(", StringComparison.Ordinal)
                )
            );

        Assert.Equal(["DuplicateTrials.cs"], own.Select(Path.GetFileName));
    }
}
