using System.Reactive.Linq;
using System.Reactive.Threading.Tasks;
using System.Text.Json.Nodes;
using NoiseSynergy.Cli.Commands;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Tests.Estimators;
using static System.FormattableString;

namespace NoiseSynergy.Tests.Cli;

/// <summary>
/// Every way of giving data has the library's values on each variant of <see cref="InvarianceTests"/>, whatever the
/// units and stimuli are called, and so has its invariances.
/// </summary>
public sealed class WaysInTests : IDisposable
{
    private static readonly string[] Options =
    [
        "--methods",
        string.Join(',', MethodTable.All.Select(MethodTable.Name)),
        "--no-intervals",
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [Category(Needs.Python)]
    [InlineData("raster")]
    [InlineData("spikes")]
    [InlineData("replay")]
    [InlineData("page")]
    [InlineData("embedded")]
    [InlineData("python")]
    public async Task It_gives_the_values_of_the_library(string way)
    {
        await using var rig = await Rig.StartAsync();
        foreach (var name in Variants.Names)
        {
            var stimuli = Variants.Of(name);

            var found = await EstimateAsync(way, name, stimuli, rig);

            // A table of spikes has no row for a silent unit.
            var given = name == "silent" && way is not ("raster" or "python") ? Variants.Of("original") : stimuli;
            var expected = AsJson(Estimator.Estimate(given, Variants.EveryMethod with { Intervals = false }));
            foreach (var field in MethodTable.All.Select(method => method.Name().Replace("-b", "B")).Append("answer"))
            {
                Assert.Equal(expected[field]!.ToJsonString(), found[field]!.ToJsonString());
            }
        }
    }

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("--sample-rate 50 --bin 40ms")]
    [InlineData("--sample-rate 50 --bin 60ms --response counts")]
    [InlineData("--sample-rate 60 --bin 16.67ms")]
    [InlineData("--sample-rate 50 --bin 320ms --realign --response counts")]
    [InlineData("--sample-rate 50 --window 100ms..260ms --stimuli STIMULI --response counts")]
    [InlineData("--history 2")]
    [InlineData("--last 12 --exclude-repeats 3-5 --exclude-units 2")]
    [InlineData("--duration 500ms --population pair=0,1 --epoch a=1-15 --epoch b=16-30")]
    public async Task Noise_carries_nothing_under_any_option_that_is_accepted(string options)
    {
        var random = new Random(1);
        var noise = Raster.Create(120, 30, 8, (_, _, _) => random.NextDouble() < 0.2);
        var shown = scratch.Write("shown.txt", string.Join('\n', Enumerable.Range(0, 30).Select(r => $"s{r % 2}")));
        string[] given = [.. options.Split(' ').Select(word => word == "STIMULI" ? shown : word)];

        var update = (
            await Tool.RunAsync(["analyze", scratch.Write("r.npy", noise), "--methods", "decoder", "--json", .. given])
        ).Json;

        var estimates = update["estimates"]!.AsArray().Concat(update["epochs"]!.AsArray().Select(e => e!["estimate"]));
        Assert.All(estimates, estimate => Assert.Equal(0, estimate!.Number("answer.information.low")));
        Assert.Null(update["estimates"]![0]!["forecast"]);
    }

    private static JsonNode AsJson(Estimate estimate) =>
        JsonNode.Parse(ResultMessages.ToMessage(new PopulationEstimate("", "", 0.02, 1, 0, estimate)).ToJson())!;

    /// <summary>In milliseconds. The stimuli take turns, a second apart.</summary>
    private static (int Unit, long Tick)[] Spikes(Raster[] stimuli)
    {
        List<(int Unit, long Tick)> spikes = [];
        foreach (var (s, raster) in stimuli.Index())
        {
            raster.ForEachFiring((bin, repeat, unit, _) => spikes.Add((unit, 2000 * repeat + 1000 * s + 20 * bin + 7)));
        }

        return [.. spikes.OrderBy(spike => spike.Tick)];
    }

    private static async Task<JsonNode> EmbeddedAsync(Raster[] stimuli)
    {
        var (spikes, length) = (Spikes(stimuli), TimeSpan.FromMilliseconds(20 * Variants.Bins));
        var batch = new SpikeBatch
        {
            Units = Array.ConvertAll(spikes, spike => spike.Unit),
            Ticks = Array.ConvertAll(spikes, spike => spike.Tick),
            Onsets = [.. Enumerable.Range(0, 2 * Variants.Repeats).Select(k => new RepeatOnset(1000 * k, $"s{k % 2}"))],
            Watermark = 2000 * Variants.Repeats,
        };
        var options = new LiveOptions
        {
            ClockRate = 1000,
            Stimuli = new Dictionary<string, TimeSpan> { ["s0"] = length, ["s1"] = length },
            Estimator = Variants.EveryMethod with { Intervals = false },
        };
        return AsJson((await Observable.Return(batch).EstimateInformation(options).ToTask().Soon()).Estimate!);
    }

    private async Task<JsonNode> EstimateAsync(string way, string name, Raster[] stimuli, Rig rig)
    {
        var raster = scratch.Write("r.npy", Raster.Concatenate(stimuli));
        var rows = Spikes(stimuli).Select(spike => Invariant($"{name} cell {spike.Unit},{spike.Tick}"));
        var onsets = Enumerable.Range(0, 2 * Variants.Repeats).Select(k => Invariant($"{1000 * k},{name} {k % 2}"));
        string[] table =
        [
            scratch.Write($"{name}.csv", string.Join('\n', rows.Prepend("unit,time_ms"))),
            $"--onsets={scratch.Write("onsets.csv", string.Join('\n', onsets.Prepend("time_ms,stimulus")))}",
            Invariant($"--duration={20 * Variants.Bins}ms"),
            .. Options,
        ];
        switch (way)
        {
            case "raster":
                return (await Tool.RunAsync(["analyze", raster, .. Options, "--json"])).Estimate;
            case "spikes":
                return (await Tool.RunAsync(["analyze", .. table, "--json"])).Estimate;
            case "replay":
                return (
                    await Tool.RunAsync(["replay", .. table, "--to", rig.Address, "--speed=max", "--json"])
                ).Estimate;
            case "page":
                var dropped = await new PageCommands().AnalyzeAsync(table, rig.Server.Hub, default);
                return JsonNode.Parse((await rig.FinishAsync(dropped)).Estimates[0].ToJson())!;
            case "python":
                const string Call =
                    "import json, sys, numpy, noisesynergy; print(json.dumps(noisesynergy.analyze(numpy.load("
                    + "sys.argv[1]), methods=sys.argv[2].split(','), intervals=False).answer.raw))";
                var printed = JsonNode.Parse(await Outside.PythonAsync("-c", Call, raster, Options[1]))!;
                return JsonNode.Parse(V1.Estimate.Parser.ParseJson(printed.ToJsonString()).ToJson())!;
            default:
                return await EmbeddedAsync(stimuli);
        }
    }
}
