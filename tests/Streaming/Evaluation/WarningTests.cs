using System.Text.Json.Nodes;
using NoiseSynergy.Estimators;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Tests.Streaming.Evaluation;

/// <summary>Each fault is put into a clean recording, which by itself raises no warning.</summary>
public sealed class WarningTests
{
    private static readonly Raster Clean = new RingPopulation(2, 0.5, -3, 1.5, 0.6).Sample(400, 40, seed: 1);

    [Fact]
    [Category(Needs.Slow)]
    public async Task Clean_recordings_raise_none()
    {
        Assert.Empty(await WarningsAsync((t, r, i) => Clean[t, r, i]));
        for (var seed = 0; seed < 20; seed++)
        {
            var raster = new RingPopulation(2, 0.7, -4, 1.5, 0.9, SharedGain: seed % 2).Sample(
                20 + 20 * seed,
                6 + 3 * seed,
                seed
            );
            Assert.DoesNotContain(await WarningsAsync(raster), warning => warning["stimulus"]!.ToString().Length > 0);
        }
    }

    [Fact]
    public async Task Drift_names_its_repeats()
    {
        var warnings = await WarningsAsync((t, r, i) => Clean[t, r, i] && (r < 30 || (t + r + i) % 4 != 0));

        Assert.Equal(["drift", "state_change"], Codes(warnings));
        var drift = warnings[0];
        Assert.Subset(Enumerable.Range(29, 12).ToHashSet(), Numbers(drift).ToHashSet());
        Assert.Contains("lower", drift["message"]!.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_empty_repeat_is_named()
    {
        var warning = Assert.Single(await WarningsAsync((t, r, i) => Clean[t, r, i] && r != 6));

        Assert.Equal(("empty_repeat", 7), (warning["code"]!.ToString(), Numbers(warning).Single()));
    }

    [Theory]
    [InlineData(11, 11, "in repeat 12 do not match the others', and come about 60ms later", "misaligned_repeat")]
    [InlineData(
        20,
        39,
        "later repeats do not match those in earlier ones, and come about 60ms later",
        "trigger_jitter latency_creep misaligned_repeat state_change"
    )]
    public async Task Shifted_repeats_are_found_with_their_shift(int first, int last, string expected, string codes)
    {
        var warnings = await WarningsAsync((t, r, i) => Clean[r >= first && r <= last ? (t + 397) % 400 : t, r, i]);

        Assert.Equal(codes, string.Join(' ', Codes(warnings)));
        var warning = warnings.Single(each => each["code"]!.ToString() == "misaligned_repeat");
        Assert.Contains(expected, warning["message"]!.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Units_that_appear_vanish_or_are_copies_are_named()
    {
        var warnings = await WarningsAsync(
            (t, r, i) => Clean[t, r, i == 9 ? 8 : i] && (i != 2 || r >= 5) && (i != 5 || r < 33)
        );

        Assert.Equal(
            ["duplicate_units 8 9", "unit_appears 2", "unit_vanishes 5", "state_change"],
            warnings.Select(warning => string.Join(' ', warning["units"]!.AsArray().Prepend(warning["code"])))
        );
    }

    [Fact]
    public async Task Bins_that_often_hold_several_spikes_are_reported()
    {
        using var scratch = new Scratch();
        var outcome = await Tool.RunAsync(
            "analyze",
            scratch.Write("counts.npy", Scratch.Npy("|u1", "2, 2, 1", [1, 3, 0, 1])),
            "--json"
        );

        Assert.Equal(1 / 3.0, outcome.Estimate.Number("multiSpikeShare"));
        Assert.Equal("wide_bins", outcome.Json["warnings"]![0]!["code"]!.ToString());
    }

    private static IEnumerable<string> Codes(JsonNode[] warnings) =>
        warnings.Select(warning => warning["code"]!.ToString());

    private static IEnumerable<int> Numbers(JsonNode warning) =>
        warning["repeats"]!.AsArray().Select(repeat => (int)repeat!);

    private static Task<JsonNode[]> WarningsAsync(Func<int, int, int, bool> fired) =>
        WarningsAsync(Raster.Create(Clean.Bins, Clean.Repeats, Clean.Units, fired));

    private static async Task<JsonNode[]> WarningsAsync(Raster raster)
    {
        using var scratch = new Scratch();
        return
        [
            .. (
                await Tool.RunAsync(
                    "analyze",
                    scratch.Write("r.npy", raster),
                    "--methods",
                    "resummed",
                    "--no-intervals",
                    "--json"
                )
            ).Json["warnings"]!.AsArray()!,
        ];
    }
}
