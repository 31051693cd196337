using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Tests.Estimators;

/// <summary>The command against numbers computed independently, with NumPy.</summary>
public sealed class ReferenceTests
{
    private const double Rounding = 1e-6;

    // Only the synergy depends on shuffles, which differ between the two programs. So the reference repeats its
    // estimate, and the scatter that it finds sets the tolerance.
    private const int Runs = 20;
    private const int ShufflesPerRun = 5;
    private const double Sigmas = 4;
    private const string RepeatedReference = """
        import json, runpy, sys, numpy
        reference, raster = runpy.run_path(sys.argv[1]), (numpy.load(sys.argv[2]) > 0).astype("uint8")
        shrinkage, runs, shuffles = raster.shape[1] ** -0.5, int(sys.argv[3]), int(sys.argv[4])
        corrected = [reference["corrected"](raster, shrinkage, shuffles, seed) for seed in range(runs)]
        print(json.dumps({"plugIn": reference["plug_in"](raster, shrinkage), "runs": corrected}))
        """;

    [Theory]
    [Category(Needs.Python)]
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
        bool Fired(int t, int r, int i) => constantUnits && i is (1 or 4) ? i == 4 : random[t, r, i];
        var raster = Raster.Create(bins, repeats, units, Fired);
        var path = scratch.Write("raster.npy", raster);

        var expected = await ReferenceAsync(path, Runs, ShufflesPerRun);
        var estimate = (await Tool.RunAsync("analyze", path, "--json", "--no-intervals")).Estimate;

        Assert.Equal(
            (units, bins, repeats),
            ((int)estimate.Number("units"), (int)estimate.Number("bins"), (int)estimate.Number("repeats"))
        );
        AssertExactTermsAgree(expected["plugIn"]!, expected["runs"]![0]!, estimate);
        double[] synergies = [.. expected["runs"]!.AsArray().Select(run => run!.Number("noiseSynergy"))];
        var perShuffle = synergies.Variance() * ShufflesPerRun;
        var ownShuffles = new MethodInput(new(raster), new(), Workers.Default).Shuffles;
        var error = Math.Sqrt(perShuffle / (Runs * ShufflesPerRun) + perShuffle / ownShuffles);
        Assert.Equal(synergies.Mean(), estimate.Number("resummed.noiseSynergy.value"), Sigmas * error + Rounding);
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task Retina_bars_agrees_with_its_expected_values_as_a_table_and_as_a_raster()
    {
        var expected = JsonNode.Parse(File.ReadAllText(Outside.Shared("data/retina-bars/expected.json")))![
            "population, 20 ms bins, 6.66 s"
        ]!;

        var table = await Tool.RunAsync(["analyze", .. Tool.Bars, "--json"]);
        var raster = await Tool.RunAsync("analyze", Outside.Shared("data/retina-bars/raster.npy"), "--json");

        var resummed = expected["resummed (400 shuffles)"]!;
        AssertExactTermsAgree(expected["plugIn"]!, resummed, table.Estimate);

        // A raster this small gets 256 shuffles.
        var perShuffle = 2 * expected.Number("resummed standard deviation over seeds (4 shuffles)");
        var error = perShuffle * Math.Sqrt(1.0 / 400 + 1.0 / 256);
        var synergy = table.Estimate.Number("resummed.noiseSynergy.value");
        Assert.Equal(resummed.Number("noiseSynergy"), synergy, Sigmas * error);
        Assert.Equal(expected["spikesInFile"]!.ToString(), table.Json["spikes"]!["received"]!.ToString());
        Assert.Equal(table.Estimate["resummed"]!.ToJsonString(), raster.Estimate["resummed"]!.ToJsonString());
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task Retina_flashes_is_out_of_range_and_its_wrong_number_is_marked_and_not_the_answer()
    {
        var estimate = (await Tool.RunAsync(["analyze", .. Tool.Flashes, "--no-intervals", "--json"])).Estimate;
        var table = (await Tool.RunAsync(["analyze", .. Tool.Flashes, "--no-intervals"])).Output;

        Assert.Equal("VERDICT_OUT_OF_RANGE", estimate["verdict"]!.ToString());
        Assert.Contains("OUT_OF_RANGE", table, StringComparison.Ordinal);
        var resummed = FormattableString.Invariant($"{estimate.Number("resummed.information.value") / 0.02:0.00}");
        Assert.Matches($"resummed .*{resummed}.*\\n.*OUT_OF_RANGE", table);
        Assert.InRange(estimate.Number("answer.information.value"), estimate.Number("answer.floor"), Math.Log2(60));
    }

    [Fact]
    public async Task Retina_bars_history_and_direct_plug_in_values_are_as_expected_and_its_drift_is_reported()
    {
        var expected = JsonNode.Parse(File.ReadAllText(Outside.Shared("data/retina-bars/expected.json")))!;
        var (history, direct) = (
            expected["history of unit 0, 8 bins of 5 ms, 6.66 s"]!,
            expected["population, 20 ms bins, 6.66 s"]!["direct plug-in (pyentropy)"]!
        );

        var narrowBins = Tool.Bars.Select(word => word == "20ms" ? "5ms" : word);
        string[] oneUnit = ["--units", "0", "--history", "8", "--no-intervals", "--json"];
        var ofHistory = (await Tool.RunAsync(["analyze", .. narrowBins, .. oneUnit])).Estimate;
        var ofAll = await Tool.RunAsync(["analyze", .. Tool.Bars, "--methods", "direct", "--no-intervals", "--json"]);

        Assert.Equal((history.Number("bins"), 0.04), (ofHistory.Number("bins"), ofHistory.Number("binSeconds")));
        Assert.All(history["plugIn"]!.AsObject(), term =>
            Assert.Equal(term.Value!.GetValue<double>(), ofHistory.Number($"plugIn.{term.Key}"), 1e-6)
        );
        Assert.All(direct.AsObject(), term =>
            Assert.Equal(term.Value!.GetValue<double>(), ofAll.Estimate.Number($"directPlugIn.{term.Key}.value"), 1e-6)
        );
        var drift = Assert.Single(ofAll.Json["warnings"]!.AsArray(), warning =>
            warning!["code"]!.ToString() == "drift"
        )!;
        Assert.Subset(
            new HashSet<int> { 1, 2, 3, 4 },
            drift["repeats"]!.AsArray().Select(repeat => (int)repeat!).ToHashSet()
        );
    }

    [Theory]
    [Category(Needs.Python)]
    [InlineData("independent", "VERDICT_HOLDS")]
    [InlineData("moderate", "VERDICT_HOLDS")]
    [InlineData("inhibitory", null)]
    [InlineData("sparse", null)]
    [InlineData("strong", null)]
    [InlineData("shared-gain", null)]
    [InlineData("full-field", "VERDICT_OUT_OF_RANGE")]
    [InlineData("full-field-96", "VERDICT_OUT_OF_RANGE")]
    public async Task The_chain_is_on_target_and_the_verdict_is_right_on_populations_with_known_answers(
        string scenario,
        string? verdict
    )
    {
        using var scratch = new Scratch();
        var truth = JsonNode.Parse(File.ReadAllText(Outside.Shared("reference/truth.json")))![scenario]!;
        var generator = Outside.Shared("reference/scenarios.py");
        List<JsonNode> runs = [];
        foreach (var seed in new[] { "1", "2", "3" })
        {
            await Outside.PythonAsync(generator, scenario, scratch["raster.npy"], "--seed", seed);

            // The verdict takes the decoder, which is slow, so only the last run has it.
            var methods = seed == "3" ? "resummed,chain" : "chain";
            var outcome = await Tool.RunAsync(
                "analyze",
                scratch["raster.npy"],
                "--methods",
                methods,
                "--no-intervals",
                "--json"
            );
            Assert.Empty(outcome.Json["warnings"]!.AsArray());
            runs.Add(outcome.Estimate);
        }

        var reference = await ReferenceAsync(scratch["raster.npy"], runs: 1, shuffles: 1);
        AssertExactTermsAgree(reference["plugIn"]!, reference["runs"]![0]!, runs[^1]);

        // These are the promises of docs/validation.md about bias. They are no check of the terms.
        var (information, synergy) = (truth.Number("information"), truth.Number("noiseSynergy"));
        Assert.Equal(information, runs.Average(run => run.Number("chain.information.value")), 0.05 * information);
        Assert.Equal(
            synergy,
            runs.Average(run => run.Number("chain.noiseSynergy.value")),
            Math.Max(0.02, 0.15 * Math.Abs(synergy))
        );
        Assert.All(runs.TakeLast(1).Where(_ => verdict is not null), run =>
            Assert.Equal(verdict, run["verdict"]!.ToString())
        );
        Assert.All(runs.Where(run => run["verdict"]!.ToString() == "VERDICT_HOLDS"), run =>
            Assert.Equal(information, run.Number("resummed.information.value"), 0.15 * information)
        );
    }

    private static async Task<JsonNode> ReferenceAsync(string raster, int runs, int shuffles)
    {
        string[] arguments = [Outside.Shared("reference/reference.py"), raster, $"{runs}", $"{shuffles}"];
        return JsonNode.Parse(await Outside.PythonAsync(["-c", RepeatedReference, .. arguments]))!;
    }

    // The information less the synergy is I_CI, which has every correction but the shuffles.
    private static void AssertExactTermsAgree(JsonNode plugIn, JsonNode resummed, JsonNode estimate)
    {
        Assert.Equal(8, plugIn.AsObject().Count);
        Assert.All(plugIn.AsObject(), term =>
            Assert.Equal(term.Value!.GetValue<double>(), estimate.Number($"plugIn.{term.Key}"), Rounding)
        );
        var expected = resummed.Number("information") - resummed.Number("noiseSynergy");
        var actual = estimate.Number("resummed.information.value") - estimate.Number("resummed.noiseSynergy.value");
        Assert.Equal(expected, actual, Rounding);
    }
}
