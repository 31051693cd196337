using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Recordings;

[Collection(nameof(WrittenFormats))]
public sealed class FormatTests(WrittenFormats files)
{
    [Theory]
    [Category(Needs.Python)]
    [InlineData("@kilosort2 --onsets @onsets.txt")]
    [InlineData("@kilosort2/params.py --onsets @onset-samples.npy --onset-unit samples --sample-rate 30000")]
    [InlineData("@kilosort2 --onsets @oe-0.6 --ttl-line 2")]
    [InlineData("@kilosort2 --onsets @session.nwb --stimulus-column none")]
    [InlineData("@circus.GUI --onsets @cells.mat")]
    [InlineData("@curated --onsets @onsets.txt --labels good")]
    [InlineData("@curated --onsets @onsets.txt --exclude-units 9")]
    [InlineData("@data.result.hdf5 --onsets @onsets.txt")]
    [InlineData("@session.nwb --stimulus-column none")]
    [InlineData("@session.nwb --table movie")]
    [InlineData("@session.nwb --table movie --frames period=10")]
    [InlineData("@cells.mat")]
    [InlineData("@struct.mat --onsets @vectors.npz")]
    [InlineData("@trials.mat --axes unit,repeat")]
    [InlineData("@raster.mat --axes repeat,unit,bin")]
    [InlineData("@v73.mat --variable raster --axes bin,repeat,unit")]
    [InlineData("@v73.mat --variable cells --onsets @onsets.txt")]
    [InlineData("@vectors.npz")]
    [InlineData("@two-columns.npy --onsets @onsets.txt")]
    [InlineData("@continuous.npy --axes unit,bin --every 0.5s")]
    [InlineData("@oe-0.6 --ttl-line 2")]
    [InlineData("@oe-two-clocks --ttl-line 2")]
    [InlineData("@oe-two-clocks --ttl-line 2 --stream daq")]
    [InlineData("@oe-two-clocks --ttl-line 2 --stream probe")]
    [InlineData("@kilosort2 --onsets @oe-two-clocks --ttl-line 2 --stream probe")]
    [InlineData("@kilosort2 --onsets @oe-two-clocks --ttl-line 2 --stream probe,daq")]
    [InlineData("@oe-0.5 --ttl-line 2 --ttl-edge falling --onset-offset -333333ns")]
    public async Task Every_format_gives_the_rasters_result(string input)
    {
        var expected = await Tool.RunAsync(
            await files.ArgumentsAsync("analyze @raster.npy --methods resummed --no-intervals --json")
        );

        var actual = await Tool.RunAsync(
            await files.ArgumentsAsync($"analyze {input} --duration 0.5s --methods resummed --no-intervals --json")
        );

        Assert.Equal(expected.Estimate.ToJsonString(), actual.Estimate.ToJsonString());
        Assert.False(File.Exists("executed") || File.Exists((await files.ArgumentsAsync("@kilosort2/executed"))[0]));
    }

    [Theory]
    [Category(Needs.Python)]
    [InlineData("--axes repeat,unit,bin", "@raster.mat")]
    [InlineData("--axes unit,repeat", "@trials.mat --duration 1s")]
    [InlineData("has 'cells (1 x 4 cells)'", "@v73.mat --variable spikes")]
    [InlineData("--ttl-line", "@oe-0.6 --duration 1s")]
    [InlineData("no synchronised timestamps", "@oe-unsynchronised --ttl-line 2 --duration 1s")]
    [InlineData("--stream SPIKES,TTL", "@kilosort2 --onsets @oe-two-clocks --ttl-line 2 --duration 1s")]
    [InlineData("Card.daq/TTL", "@oe-two-clocks --ttl-line 2 --duration 1s --stream probe,other")]
    [InlineData("labelled 'good'", "@curated --onsets @onsets.txt --duration 1s --labels great")]
    [InlineData("'odour'", "@session.nwb --stimulus-column smell")]
    [InlineData("--onset-unit samples --sample-rate 30000", "@kilosort2 --onsets @onset-samples.npy --duration 1s")]
    [InlineData("holds no triggers", "@kilosort2 --onsets @curated")]
    [InlineData("tables are none", "@kilosort2 --onsets @data.result.hdf5 --table trials")]
    [InlineData("--onset-unit samples", "@kilosort2 --onsets @kilosort2/spike_times.npy --duration 1s")]
    public async Task What_a_file_leaves_open_is_asked_for(string expected, string input) =>
        await Tool.RefusesAsync(expected, await files.ArgumentsAsync($"analyze {input}"));

    // Of 12 repeats, two come before synchronisation; or, 1.66 s late on the wrong clock, after the last spike.
    [Theory]
    [Category(Needs.Python)]
    [InlineData("@oe-synchronised-late", "2 triggers in")]
    [InlineData("@kilosort2 --onsets @oe-two-clocks --stream daq", "every repeat is misaligned")]
    public async Task Doubt_about_an_Open_Ephys_clock_is_a_warning(string input, string warning)
    {
        var outcome = await Tool.RunAsync(
            await files.ArgumentsAsync(
                $"analyze {input} --ttl-line 2 --duration 0.5s --methods resummed --no-intervals --json"
            )
        );

        Assert.Equal(10, outcome.Estimate.Number("repeats"));
        Assert.Contains(warning, outcome.Json["warnings"]!.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    [Category(Needs.Python)]
    public async Task An_NWB_column_names_the_stimuli_and_invalid_times_are_left_out()
    {
        var update = (
            await Tool.RunAsync(
                await files.ArgumentsAsync("analyze @session.nwb --stimulus-column odour --duration mint=0.2s --json")
            )
        ).Json;

        Assert.Equal(
            [("", 35.0), ("lemon", 25), ("mint", 10)],
            update["estimates"]!
                .AsArray()
                .Select(estimate => (estimate!["stimulus"]!.ToString(), estimate.Number("bins")))
        );
        Assert.Contains(
            "1 repeats overlap times that the file marks as invalid",
            update["warnings"]!.ToString(),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("formats/kilosort4", 403, 290_360, 0)]
    [InlineData("formats/nwb-dandi000009/sub_anm00239123_ses_20170627T093549_ecephys_and_ogen.nwb", 4, 34_057, 412)]
    [InlineData("formats/nwb-pynapple/A8604-211122.nwb", 3, 21_354, 0)]
    [InlineData("formats/openephys-0.6.7", 0, 0, 128)]
    [InlineData("formats/gollisch-txt", 2, 9_285 + 9_453, 0)]
    [InlineData("formats/gollisch-txt/13_SP_C1803.txt", 1, 9_285, 0)]
    [InlineData("formats/gollisch-txt/13_OMB_bg4x4corr8_C150_Gsteps3_frametimings.mat", 0, 0, 72_509)]
    [InlineData("formats/mat-allunit/all_unit.mat", 16, 35_112, 0)]
    [InlineData("formats/mat73-maxent/example50.mat", 50, 175_945, 0)]
    // Its 208,279 numbers, less the start and stop of its one sweep.
    [InlineData("formats/neuroexplorer/TC89_DIV15_A.nexTimestamps", 59, 208_277, 0)]
    [InlineData("retina-bars/test_data_bars.mat", 6, 17_418, 54)]
    [InlineData("retina-bars/spikes.csv", 6, 17_418, 0)]
    public async Task Inspect_counts_what_real_files_hold(string path, int units, int spikes, int triggers)
    {
        var summary = (await Tool.RunAsync("inspect", Outside.Shared("data/" + path), "--json")).Json;

        Assert.Equal(
            (units, spikes, triggers),
            ((int)summary["units"]!, (int)summary["spikes"]!, (int)summary["triggers"]!)
        );
    }

    [Fact]
    public async Task Real_files_go_through_analyze()
    {
        static Task<Outcome> Analyze(params string[] input) =>
            Tool.RunAsync(["analyze", .. input, "--methods=resummed", "--no-intervals", "--json"]);
        JsonNode csv = (await Analyze(Tool.Bars)).Estimate;

        var mat = await Analyze(
            Outside.Shared("data/retina-bars/test_data_bars.mat"),
            "--axes",
            "unit,bin,repeat",
            "--sample-rate",
            "600",
            "--duration",
            "6.66s"
        );
        var nwb = await Analyze(
            Directory.GetFiles(Outside.Shared("data/formats/nwb-dandi000009"))[0],
            "--stimulus-column",
            "type",
            "--duration",
            "2s"
        );
        var kilosort = await Tool.RunAsync("inspect", Outside.Shared("data/formats/kilosort4"), "--json");

        Assert.Equal(csv.ToJsonString(), mat.Estimate.ToJsonString());
        Assert.Equal(
            412,
            nwb.Json["stimuli"]!.AsArray().Sum(stimulus => stimulus!.Number("complete") + stimulus!.Number("dropped"))
        );
        Assert.True(nwb.Estimate.Number("plugIn.information") > 0);
        Assert.Equal(253, kilosort.Json.Number("labels.good"));
    }
}
