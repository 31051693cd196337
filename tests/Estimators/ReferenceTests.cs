using System.Text.Json.Nodes;
using NoiseSynergy.Estimators;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>The command against numbers computed independently, with NumPy.</summary>
public sealed class ReferenceTests
{
    [Theory]
    [InlineData(200, 30, 1, false)]
    [InlineData(300, 2, 5, false)]
    [InlineData(100, 65, 8, false)]
    [InlineData(40, 300, 6, false)]
    [InlineData(150, 12, 40, false)]
    [InlineData(100, 20, 7, true)]
    public async Task Other_shapes_agree_with_the_NumPy_reference(int bins, int repeats, int units, bool constantUnits)
    {
        using var scratch = new Scratch();
        var random = Rasters.Random(bins, repeats, units, seed: 7, rate: 0.15);
        var path = scratch.Write("raster.npy", Raster.Create(bins, repeats, units, (t, r, i) => constantUnits && i is (1 or 4) ? i == 4 : random[t, r, i]));

        var expected = JsonNode.Parse(await Outside.PythonAsync(Outside.Shared("reference/reference.py"), path, "--shuffles", "100"))!;
        var estimate = (await Tool.RunAsync("analyze", path, "--json")).Estimate;

        Assert.Equal((units, bins, repeats), ((int)estimate.Number("units"), (int)estimate.Number("bins"), (int)estimate.Number("repeats")));
        AssertAgrees(expected["plugIn"]!, expected["resummed"]!, estimate);
    }

    [Fact]
    public async Task Retina_bars_agrees_with_its_expected_values_as_a_table_and_as_a_raster()
    {
        var expected = JsonNode.Parse(File.ReadAllText(Outside.Shared("data/retina-bars/expected.json")))!["population, 20 ms bins, 6.66 s"]!;

        var table = await Tool.RunAsync(["analyze", .. Tool.Bars, "--json"]);
        var raster = await Tool.RunAsync("analyze", Outside.Shared("data/retina-bars/raster.npy"), "--json");

        AssertAgrees(expected["plugIn"]!, expected["resummed (400 shuffles)"]!, table.Estimate);
        Assert.Equal(expected["spikesInFile"]!.ToString(), table.Json["spikes"]!["received"]!.ToString());
        Assert.Equal(table.Estimate["resummed"]!.ToJsonString(), raster.Estimate["resummed"]!.ToJsonString());
    }

    [Fact]
    public async Task Retina_flashes_is_out_of_range_and_its_wrong_number_is_not_shown()
    {
        var estimate = (await Tool.RunAsync(["analyze", .. Tool.Flashes, "--json"])).Estimate;
        var table = (await Tool.RunAsync(["analyze", .. Tool.Flashes])).Output;

        Assert.Equal("VERDICT_OUT_OF_RANGE", estimate["verdict"]!.ToString());
        Assert.Contains("OUT_OF_RANGE", table, StringComparison.Ordinal);
        Assert.DoesNotContain(FormattableString.Invariant($"{estimate.Number("resummed.information.value") / 0.02:0.00}"), table, StringComparison.Ordinal);
    }

    private static void AssertAgrees(JsonNode plugIn, JsonNode resummed, JsonNode estimate)
    {
        Assert.Equal(8, plugIn.AsObject().Count);
        Assert.All(plugIn.AsObject(), term => Assert.Equal(term.Value!.GetValue<double>(), estimate.Number($"plugIn.{term.Key}"), 1e-6));
        Assert.Equal(resummed.Number("information"), estimate.Number("resummed.information.value"), 0.01);
        Assert.Equal(resummed.Number("noiseSynergy"), estimate.Number("resummed.noiseSynergy.value"), 0.01);
    }
}
