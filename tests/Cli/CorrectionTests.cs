using NoiseSynergy.Server;

namespace NoiseSynergy.Tests.Cli;

public sealed class CorrectionTests
{
    private static readonly string[] Remedy = ["--duration", "100ms", "--shift-onsets", "-30ms", "--take-late-onsets"];

    [Fact]
    public async Task Adjust_gives_the_estimates_of_an_experiment_that_was_set_up_rightly()
    {
        using var scratch = new Scratch();
        await using var rig = await StartAsync(scratch);

        await AdjustAsync(rig, Remedy);

        var right = await rig.FinishAsync("right");
        Mistaken.AssertSame(right, await rig.FinishAsync());
        Mistaken.AssertSame(right, await AnalyzeAsync(scratch));
    }

    [Fact]
    public async Task Analyze_corrects_a_journal_to_the_estimates_of_one_that_was_set_up_rightly()
    {
        using var scratch = new Scratch();
        await using var rig = await StartAsync(scratch);
        await rig.FinishAsync();

        var corrected = await AnalyzeAsync(scratch, Remedy);

        Assert.Equal(
            V1.Analysis.Parser.ParseJson(
                """{"corrections": [{"duration": "0.1s", "onsetShift": "-0.03s"}]}"""
            ).Corrections,
            corrected.Analysis.Corrections
        );
        Mistaken.AssertSame(await rig.FinishAsync("right"), corrected);
    }

    [Fact]
    public async Task Each_correction_leaves_the_others_alone_is_shown_and_can_be_undone()
    {
        await using var rig = await Rig.StartAsync();
        var config = Rig.Config();
        config.Stimuli[0].Name = "bars";
        config.Stimuli.Add(new V1.Stimulus(config.Stimuli[0]) { Name = "a=b" });
        await rig.CreateAsync(config: config);
        async Task GivesAsync(string corrections, bool late, params string[] options)
        {
            var printed = await AdjustAsync(rig, options);
            var expected = V1.Analysis.Parser.ParseJson($"{{'corrections': [{corrections}]}}".Replace('\'', '"'));
            Assert.Equal(expected.Corrections, printed.Corrections);
            Assert.Equal(late, printed.TakeLateOnsets);
        }

        const string Own = "{'stimulus': 'a=b', 'duration': '0.08s'";
        const string Shifted = Own + ", 'onsetShift': '-1.5s'}, {'onsetShift': '-1.5s'}";
        await GivesAsync(Own + "}", false, "--duration", "a=b=80ms");
        await GivesAsync(Shifted, true, "--shift-onsets", "-1.5s", "--take-late-onsets");
        await GivesAsync(Shifted, true, "--last", "5");
        await GivesAsync(Own + "}, {'onsetShift': '2s'}", true, "--shift-onsets", "a=b=0s", "--shift-onsets", "2s");
        Assert.Contains(
            "Corrected: a=b: duration 80ms; other stimuli: onsets shifted by 2s; late",
            (await Tool.RunAsync("watch", "--once", "--to", rig.Address)).Output,
            StringComparison.Ordinal
        );
        await GivesAsync("", false, "--duration", "none", "--shift-onsets", "none", "--drop-late-onsets");
    }

    [Theory]
    [InlineData("--shift-onsets is '25', but must be a time with its unit", "--shift-onsets", "25")]
    [InlineData("--duration or --shift-onsets names 'chirp'", "--shift-onsets", "chirp=25ms")]
    [InlineData("is 5ms, which is shorter than --bin", "--duration", "5ms")]
    public async Task A_bad_correction_is_refused(string expected, params string[] options)
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();

        await Tool.RefusesAsync(expected, ["adjust", "--to", rig.Address, .. options]);
    }

    [Fact]
    public async Task A_file_that_is_no_journal_is_pointed_to_its_own_option()
    {
        using var scratch = new Scratch();
        await File.WriteAllTextAsync(
            scratch["spikes.csv"],
            "unit,time_s\nA,0.5\n",
            TestContext.Current.CancellationToken
        );

        await Tool.RefusesAsync("--onset-offset", "analyze", scratch["spikes.csv"], "--shift-onsets", "5ms");
    }

    private static async Task<Rig> StartAsync(Scratch data)
    {
        var rig = await Rig.StartAsync(_ => new ServerSettings(data.Folder) { GrpcPort = 0, HttpPort = 0 });
        await Mistaken.RecordAsync(rig);
        return rig;
    }

    private static async Task<V1.Analysis> AdjustAsync(Rig rig, string[] options) =>
        V1.Analysis.Parser.ParseJson(
            await OutputAsync(["adjust", "--to", rig.Address, "--experiment", "run", .. options])
        );

    private static async Task<V1.Update> AnalyzeAsync(Scratch data, params string[] options)
    {
        var journal = Directory.GetFiles(data.Folder, "*-run-*.journal").Single();
        return V1.Update.Parser.ParseJson(await OutputAsync(["analyze", journal, "--json", .. options]));
    }

    private static async Task<string> OutputAsync(string[] arguments)
    {
        var outcome = await Tool.RunAsync(arguments);
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        return outcome.Output;
    }
}
