using Grpc.Core;
using NoiseSynergy.Estimators;
using static System.FormattableString;

namespace NoiseSynergy.Tests.Cli;

/// <summary>Binned input has no finer times, and input that was cut into trials has none between them.</summary>
public sealed class GrainTests : IDisposable
{
    private static readonly string[] Quick = ["--methods", "resummed", "--no-intervals"];

    private readonly Scratch scratch = new();
    private readonly Raster raster = Rasters.Random(60, 12, 3, seed: 1);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--sample-rate 50 --bin 10ms", "--bin is 10ms, but the input was counted in bins of 20ms")]
    [InlineData("--sample-rate 50 --bin 30ms", "such as 20ms or 40ms")]
    [InlineData("--sample-rate 50 --bin 20.15ms", "such as 20ms or 40ms")]
    [InlineData("--sample-rate 60", "such as 16.666667ms or 33.333333ms")]
    [InlineData("--window 10ms..50ms", "--window starts at 10ms")]
    [InlineData("--window 20ms..205ms", "--window lasts 185ms")]
    [InlineData("--realign", "give bins of at least 320ms")]
    public async Task Analyze_and_replay_refuse_what_is_finer_than_a_raster(string options, string says)
    {
        await using var rig = await Rig.StartAsync();
        string[] input = [scratch.Write("r.npy", raster), .. options.Split(' ')];

        await Tool.RefusesAsync(says, ["analyze", .. input]);
        await Tool.RefusesAsync(says, ["replay", .. input, "--to", rig.Address]);
        Assert.Empty(rig.Server.Hub.All);
    }

    [Theory]
    [InlineData("16.666667ms", 1)]
    [InlineData("33.333333ms", 2)]
    [InlineData("50ms", 3)]
    public async Task The_widths_that_a_refusal_offers_join_whole_bins(string width, int joined)
    {
        var wider = Raster.Create(raster.Bins / joined - 1, raster.Repeats, raster.Units, (bin, repeat, unit) =>
            Enumerable.Range(joined * bin, joined).Any(own => raster[own, repeat, unit])
        );
        var duration = Invariant($"{(wider.Bins + 0.5) * joined / 60:0.####}s");

        var found = await Tool.RunAsync([
            "analyze",
            scratch.Write("r.npy", raster),
            .. $"--sample-rate 60 --bin {width} --duration {duration} --json".Split(' '),
            .. Quick,
        ]);

        Assert.Equal(Estimator.Estimate(wider).PlugIn!.Zeroth, found.Estimate.Number("plugIn.zeroth"), 1e-12);
    }

    [Fact]
    public async Task A_note_says_that_bin_only_names_a_rasters_own_width()
    {
        var outcome = await Tool.RunAsync(["analyze", scratch.Write("r.npy", raster), "--bin", "10ms", .. Quick]);

        Assert.Contains("--bin only says how wide the raster's own bins are", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--window 50ms..150ms", "--window starts at 50ms")]
    [InlineData("--window 0ms..400ms", "--window asks for 0s to 400ms from each onset")]
    [InlineData("--window=-200ms..0ms", "has nothing before or after them")]
    [InlineData("--duration 400ms", "cut into trials of 200ms")]
    [InlineData("--shift-onsets 200ms", "asks for 200ms to 400ms")]
    [InlineData("--bin 100ms", "counted in bins of 200ms")]
    public async Task A_table_of_counts_keeps_its_grain_on_a_server_and_in_its_journal(string options, string says)
    {
        await using var rig = await Rig.StartAsync();
        var rows = Enumerable.Range(0, 24).Select(k => $"s{k % 3},{k % 3 + k % 5},{k % 7},{k * k % 11}");
        var table = scratch.Write("counts.csv", string.Join('\n', rows.Prepend("stimulus,a,b,c")));
        await ReplayAsync(rig, table, "--duration", "200ms");

        await Tool.RefusesAsync(says, ["adjust", "--to", rig.Address, .. options.Split(' ')]);
        var journal = Directory.GetFiles(rig.Server.Hub.Location, "*.journal").Single();
        await Tool.RefusesAsync(says, ["analyze", journal, .. options.Split(' ')]);
    }

    [Fact]
    public async Task Spike_times_that_were_cut_into_trials_take_any_window_within_them()
    {
        await using var rig = await Rig.StartAsync();
        var rows = Enumerable.Range(0, 240).Select(k => Invariant($"{k % 12},u{k % 5},{k * 37 % 199 + 0.5}"));
        var table = scratch.Write("spikes.csv", string.Join('\n', rows.Prepend("trial,unit,time_ms")));
        await ReplayAsync(rig, table, "--duration", "200ms");

        Assert.Equal(0, (await Tool.RunAsync("adjust", "--to", rig.Address, "--window", "13ms..170ms")).ExitCode);
        await Tool.RefusesAsync("cut into trials of 200ms", "adjust", "--to", rig.Address, "--window", "50ms..250ms");
    }

    [Fact]
    [Category(Needs.Browser, Needs.Python)]
    public async Task The_page_and_Python_refuse_it_too()
    {
        const string Call = """
            import sys, numpy, noisesynergy
            try:
                noisesynergy.analyze(numpy.load(sys.argv[1]), sample_rate=50, bin=0.03)
            except noisesynergy.NoiseSynergyError as error:
                print(error)
            """;
        await using var rig = await Rig.StartAsync();
        var path = scratch.Write("r.npy", raster);
        await ReplayAsync(rig, path);
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);

        await browser.SubmitAsync("bin", "30ms");

        await browser.ShowsAsync("#problem", "such as 20ms or 40ms");
        Assert.Contains("such as 20ms or 40ms", await Outside.PythonAsync("-c", Call, path), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_grain_that_is_no_time_is_refused()
    {
        await using var rig = await Rig.StartAsync();
        var config = Rig.Config();
        config.Grain = new() { BinSeconds = double.NaN };

        var refusal = await Assert.ThrowsAsync<RpcException>(() => rig.CreateAsync(config: config));

        Assert.Contains("config.grain", refusal.Status.Detail, StringComparison.Ordinal);
    }

    private static async Task ReplayAsync(Rig rig, params string[] input) =>
        Assert.Equal(
            0,
            (await Tool.RunAsync(["replay", .. input, .. Quick, "--to", rig.Address, "--speed", "max"])).ExitCode
        );
}
