using System.CommandLine;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Recordings.Building;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Recordings;

/// <summary>One recording of 4 units and 12 trials, kept in many ways.</summary>
[Collection(nameof(WrittenFormats))]
public sealed class LabFileTests(WrittenFormats files)
{
    // For each option, a value that cannot leave a result as it was.
    private static readonly Dictionary<string, string> Disturbing = new()
    {
        ["--onsets"] = "@angle-onsets.csv",
        ["--duration"] = "0.1s",
        ["--ttl-line"] = "9",
        ["--ttl-edge"] = "falling",
        ["--frames"] = "period=2",
        ["--every"] = "0.7s",
        ["--onset-offset"] = "3ms",
        ["--time-unit"] = "ns",
        ["--onset-unit"] = "ms",
        ["--sample-rate"] = "29000",
        ["--positions"] = "@positions.csv",
        ["--labels"] = "great",
        ["--axes"] = "repeat,bin,unit",
        ["--variable"] = "other",
        ["--onset-variable"] = "other",
        ["--table"] = "other",
        ["--onset-column"] = "other",
        ["--stimulus-column"] = "other",
        ["--stimulus-variable"] = "other",
        ["--stimuli"] = "@onsets.txt",
        ["--stream"] = "other",
        ["--columns"] = "time,skip,skip,unit",
        ["--decimal"] = "comma",
        ["--encoding"] = "utf-16",
    };

    [Theory]
    [Category(Needs.Python)]
    [InlineData("@probes.csv --onsets @onsets.txt")]
    [InlineData("@tetrodes.csv --onsets @onsets.txt")]
    [InlineData("@wells.csv --onsets @onsets.txt")]
    [InlineData("@blocks.csv")]
    [InlineData("@counted.csv --onsets @onsets.txt")]
    [InlineData("@plain.csv --onsets @ttl.csv --ttl-line 1")]
    [InlineData("@axion.csv --onsets @onsets.txt")]
    [InlineData("@plain.csv.gz --onsets @onsets.txt")]
    [InlineData("@unbroken.txt --onsets @onsets.txt")]
    [InlineData("@angles.csv --stimulus-column none")]
    [InlineData("@affinewarp.npz")]
    [InlineData("@remarked.npz")]
    [InlineData("@probes.npz --onsets @onsets.txt")]
    [InlineData("@named.npz --stimulus-variable none")]
    [InlineData("@records.npy")]
    [InlineData("@three-columns.npy --columns trial,unit,time")]
    [InlineData("@padded.npy --axes repeat,unit")]
    [InlineData("@plain.csv --onsets @nan-onsets.npy")]
    [InlineData("@fine.npy --sample-rate 1000")]
    [InlineData("@each-unit.mat")]
    [InlineData("@each-trial-sparse.mat --axes unit,bin")]
    [InlineData("@each-unit-raster.mat --axes repeat,bin")]
    [InlineData("@trials-of-spikes.mat")]
    [InlineData("@cells-of-cells.mat --axes unit,repeat")]
    [InlineData("@fieldtrip.mat")]
    [InlineData("@sparse.mat --axes unit,bin --every 0.5s")]
    [InlineData("@padded.mat")]
    [InlineData("@zero-padded.mat")]
    [InlineData("@structs73.mat --variable packed --axes unit,bin --every 0.5s")]
    [InlineData("@processing.nwb")]
    [InlineData("@milliseconds.nwb --time-unit ms")]
    [InlineData("@big-endian.nwb")]
    [InlineData("@lzf.nwb")]
    [InlineData("@user-block.nwb")]
    [InlineData("@tprime --onsets @onsets.txt")]
    [InlineData("@sorting.npz --onsets @onsets.txt")]
    [InlineData("@analyzer --stream 1 --onsets @onsets.txt")]
    [InlineData("@alf --onsets @onsets.txt")]
    [InlineData("@kilosort2 --onsets @oe-gap")]
    [InlineData("@intan-signals --ttl-line 2")]
    [InlineData("@intan-channels")]
    [InlineData("@intan-traditional")]
    [InlineData("@kilosort2 --onsets @intan-traditional")]
    public async Task Each_way_of_keeping_it_gives_the_raster(string input) =>
        Assert.Equal(await BinsAsync("@raster.npy"), await BinsAsync($"{input} --duration 0.5s"));

    [Theory]
    [Category(Needs.Python)]
    [InlineData("@two.csv", "a,b")]
    [InlineData("@angles.csv", "0,90")]
    [InlineData("@plain.csv --onsets @angle-onsets.csv", "0,90")]
    [InlineData("@named.npz", "a,b")]
    [InlineData("@per-spike.npz", "0,90")]
    [InlineData("@per-spike.npz --stimulus-variable orientation", "0,90")]
    [InlineData("@per-trial.npz", "a,b")]
    [InlineData("@each-trial.mat --axes unit,bin", "a,b")]
    [InlineData("@trials-of-units.mat", "0,90")]
    [InlineData("@kilosort2 --onsets @shown.mat", "a,b")]
    [InlineData("@structs73.mat --variable units.times", "a,b")]
    [InlineData("@float32.nwb", "0.1,0.3")]
    [InlineData("@enum.nwb", "low,high")]
    [InlineData("@alf", "left 0.25,right 1")]
    public async Task The_stimuli_are_found_wherever_they_are_kept(string input, string names)
    {
        var expected = (await BinsAsync("@raster.npy")).Select((trial, i) => (names.Split(',')[i % 2], trial.Spikes));

        Assert.Equal(expected, await BinsAsync($"{input} --duration 0.5s"));
    }

    [Theory]
    [Category(Needs.Python)]
    [InlineData("@each-unit.mat", "p q r s")]
    [InlineData("@fieldtrip.mat", "p q r s")]
    [InlineData("@lzf.nwb", "p q r s")]
    [InlineData("@probes.npz", "0/0 0/1 1/0 1/1")]
    [InlineData("@intan-signals", "A-000 A-001 A-002 A-003")]
    public async Task Units_keep_their_names(string input, string names) =>
        Assert.Equal(names, string.Join(' ', (await InspectAsync(input)).Json["unitNames"]!.AsArray()));

    [Theory]
    [Category(Needs.Python)]
    [InlineData("@probes.csv --onsets @onsets.txt", "are not used: 'amplitude'")]
    [InlineData("@probes.npz --onsets @onsets.txt", "are not used: 'amplitudes'")]
    [InlineData("@each-unit.mat", "'units.waveform', 'trials.correct'")]
    [InlineData("@vectors.npz", "are not used: 'about'")]
    [InlineData("@tprime --onsets @onsets.txt", "spike_times_sec_adj.npy")]
    [InlineData("@fine.npy", "500 bins of 20ms")]
    [InlineData("@fine.npy", "With bins of 20ms, which was assumed")]
    [InlineData("@turned.npy", "100 units and only 20 bins")]
    [InlineData("@twice.csv --onsets @onsets.txt", "within a millisecond: '0' and 'copy'")]
    [InlineData("@plain.csv --onsets @nan-onsets.npy", "1 onsets in")]
    [InlineData("@wrapped.csv --onsets @onsets.txt", "32 bits")]
    [InlineData("@lzf.nwb --duration 0.8s", "The shortest trial lasts")]
    [InlineData("@blocks.csv --duration 0.9s", "seem shorter than")]
    [InlineData("@kilosort2 --onsets @oe-gap --duration 0.5s", "lacks 9000 samples")]
    [InlineData("@intan-signals", "1 crossings")]
    public async Task What_is_assumed_unused_or_suspect_is_said(string input, string said) =>
        Assert.Contains(
            said,
            string.Join(' ', (await InspectAsync(input)).Json["notes"]!.AsArray()),
            StringComparison.Ordinal
        );

    [Theory]
    [Category(Needs.Python)]
    [InlineData("@subsystem.mat", "spikes: no variable")]
    [InlineData("@cut.csv.gz --onsets @onsets.txt", "cut short")]
    [InlineData("@analyzer --onsets @onsets.txt", "--stream 0 to --stream 1")]
    [InlineData("@cells-of-cells.mat", "--axes unit,repeat")]
    [InlineData("@each-trial.mat", "--axes unit,bin")]
    public async Task What_is_unclear_is_asked_for(string input, string expected) =>
        await Tool.RefusesAsync(expected, await files.ArgumentsAsync($"analyze {input} --duration 0.5s"));

    [Theory]
    [Category(Needs.Python)]
    [InlineData("@plain.csv --onsets @onsets.txt")]
    [InlineData("@two.csv")]
    [InlineData("@counts.csv")]
    [InlineData("@unbroken.txt --onsets @onsets.txt")]
    [InlineData("@units --onsets @onsets.txt")]
    [InlineData("@plain.csv --onsets @ttl.csv --ttl-line 1")]
    [InlineData("@raster.npy")]
    [InlineData("@affinewarp.npz")]
    [InlineData("@vectors.npz")]
    [InlineData("@two-columns.npy --onsets @onsets.txt")]
    [InlineData("@each-unit.mat")]
    [InlineData("@each-trial.mat --axes unit,bin")]
    [InlineData("@trials.mat --axes unit,repeat")]
    [InlineData("@structs73.mat --variable units.times")]
    [InlineData("@session.nwb")]
    [InlineData("@kilosort2 --onsets @session.nwb")]
    [InlineData("@tprime --onsets @onsets.txt")]
    [InlineData("@data.result.hdf5 --onsets @onsets.txt")]
    [InlineData("@sorting.npz --onsets @onsets.txt")]
    [InlineData("@analyzer --stream 1 --onsets @onsets.txt")]
    [InlineData("@alf")]
    [InlineData("@oe-0.6 --ttl-line 2")]
    [InlineData("@intan-signals")]
    [InlineData("journal")]
    public async Task No_reader_ignores_an_option_in_silence(string input)
    {
        var journal = Path.Combine(Outside.Checkout, "tests", "Streaming", "Journal", "version-1.journal");
        var words = input == "journal" ? [journal] : await files.ArgumentsAsync($"{input} --duration 0.5s");
        static string Whole(Recording recording) =>
            string.Join(
                ' ',
                [
                    .. recording.Units,
                    .. recording.Stimuli,
                    .. recording.Onsets,
                    .. recording.Spikes.Select(spike => (object)spike),
                ]
            );
        var usual = await ReadAsync(words, Whole);
        var command = new Command("read");
        _ = new ReaderOptions(command);

        List<string> ignored = [];
        foreach (var flag in command.Options.Select(option => option.Name))
        {
            var others = words.Where((word, i) => word != flag && (i == 0 || words[i - 1] != flag));
            try
            {
                var (result, notes) = await ReadAsync(
                    [.. others, flag, .. await files.ArgumentsAsync(Disturbing[flag])],
                    Whole
                );
                var named = notes.Except(usual.Notes).Any(note => note.Contains(flag, StringComparison.Ordinal));
                ignored.AddRange(result == usual.Result && !named ? [flag] : []);
            }
            catch (RefusedException)
            {
                // A refusal is not silent.
            }
        }

        Assert.Empty(ignored);
    }

    [Fact]
    [Category(Needs.Python)]
    public async Task Inspect_shows_what_the_analysis_will_see_and_a_command_that_runs()
    {
        var spikes = (await BinsAsync("@raster.npy"))
            .SelectMany(trial => trial.Spikes.Split(' '))
            .CountBy(spike => spike[0])
            .Select(unit => unit.Value)
            .ToArray();

        var labelled = (await InspectAsync("@curated --onsets @angle-onsets.csv --labels good")).Json;
        var raster = (await InspectAsync("@raster.npy")).Json;
        var command = (string)(await InspectAsync("@intan-signals --duration 0.5s")).Json["command"]!;

        Assert.Equal(
            (6, 4, """{"0":6,"90":6}"""),
            (labelled.Number("units"), labelled.Number("analysedUnits"), labelled["stimuli"]!.ToJsonString())
        );
        Assert.Equal(
            (spikes.Min() / 6.0, spikes.Max() / 6.0),
            (raster.Number("rates.lowest"), raster.Number("rates.highest"))
        );
        Assert.Equal(
            12,
            (await Tool.RunAsync([.. command.Split(' ')[1..], "--no-intervals", "--json"])).Estimate.Number("repeats")
        );
    }

    [Fact]
    public async Task Real_files_give_their_published_counts_and_a_wrong_width_is_caught()
    {
        var intan = await Tool.RunAsync(
            "inspect",
            Outside.Shared("data/formats/intan-rhx"),
            "--ttl-line",
            "1",
            "--json"
        );
        var bars = await Tool.RunAsync(
            "inspect",
            Outside.Shared("data/retina-bars/test_data_bars.mat"),
            "--axes",
            "unit,bin,repeat"
        );

        Assert.Equal((17_554, 41), (intan.Json.Number("spikes"), intan.Json.Number("stimuli.stimulus")));
        Assert.Contains("which was assumed", bars.Output, StringComparison.Ordinal);
    }

    private static async Task<(T Result, string[] Notes)> ReadAsync<T>(string[] words, Func<Recording, T> use)
    {
        var command = new Command("read");
        var reader = new ReaderOptions(command);
        var given = command.Parse(words);
        Assert.Empty(given.Errors);
        var (opened, options) = await reader.ReadAsync(given, new(), new(TextWriter.Null, TextWriter.Null), default);
        using var file = opened;
        return (use(file.ToRecording(options)), [.. file.Notes.Assumptions, .. file.Notes.Warnings]);
    }

    private async Task<Outcome> InspectAsync(string input) =>
        await Tool.RunAsync(await files.ArgumentsAsync($"inspect {input} --json"));

    /// <summary>
    /// Each trial's stimulus, and its spikes as "unit:bin" with the units in the order of their names.
    /// </summary>
    private async Task<(string Stimulus, string Spikes)[]> BinsAsync(string input)
    {
        const long Bin = 20_000_000;
        static (string, string)[] Trials(Recording recording)
        {
            string[] names = [.. recording.Units.Select(unit => unit.Name).Order(Names.Order)];
            IEnumerable<string> Spikes(long onset) =>
                from spike in recording.Spikes
                where spike.Tick - onset is >= 0 and < 25 * Bin
                let unit = Array.IndexOf(names, recording.Units[(int)spike.Unit].Name)
                select FormattableString.Invariant($"{unit}:{(spike.Tick - onset) / Bin}");
            return
            [
                .. recording.Onsets.Select(onset =>
                    (onset.Stimulus, string.Join(' ', Spikes(onset.Tick).Order(StringComparer.Ordinal)))
                ),
            ];
        }

        return (await ReadAsync(await files.ArgumentsAsync(input), Trials)).Result;
    }

    [Theory]
    [InlineData("Total,40,80", "taken for a summary")]
    [InlineData("Left,1,2", "only one trial: 'Left'")]
    public async Task A_row_of_totals_or_a_misspelt_stimulus_is_pointed_out(string lastRow, string expected)
    {
        using var scratch = new Scratch();
        var rows = Enumerable.Range(0, 12).Select(trial => $"{(trial % 2 == 0 ? "left" : "right")},{trial},3\n");
        var path = scratch.Write("counts.csv", $"stimulus,a,b\n{string.Concat(rows)}{lastRow}\n");

        var seen = (await Tool.RunAsync("inspect", path, "--duration", "1s", "--json")).Json;

        Assert.Equal((6, null), ((int)seen["stimuli"]!["left"]!, seen["stimuli"]!["Total"]));
        Assert.Contains(seen["notes"]!.AsArray(), note =>
            note!.ToString().Contains(expected, StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task A_spike_beside_a_note_and_above_a_blank_line_is_no_title()
    {
        using var scratch = new Scratch();
        var rows = Enumerable.Range(2, 9).Select(second => $",,{second}.5,A1_11\n");
        var path = scratch.Write(
            "list.csv",
            $"Investigator,,Time (s),Electrode\nName,plate 1,1.5,A1_11\n\n{string.Concat(rows)}"
        );

        Assert.Equal(10, (int)(await Tool.RunAsync("inspect", path, "--json")).Json["spikes"]!);
    }

    [Fact]
    public async Task A_row_of_units_does_not_hide_the_names_of_a_trigger_table()
    {
        using var scratch = new Scratch();
        var spikes = scratch.Write("spikes.csv", "unit,time_s\n1,1.5\n1,2.5\n");
        var edges = scratch.Write("ttl.csv", "time_s,line,state\ns,-,-\n1.0,1,1\n1.2,1,0\n2.0,1,1\n2.2,1,0\n");

        var seen = (await Tool.RunAsync("inspect", spikes, "--onsets", edges, "--json")).Json;

        Assert.Equal(2, (int)seen["stimuli"]!["stimulus"]!);
    }
}
