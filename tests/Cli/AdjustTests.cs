using Grpc.Core;
using NoiseSynergy.Cli.Options;

namespace NoiseSynergy.Tests.Cli;

public sealed class AdjustTests
{
    [Fact]
    public async Task A_change_that_someone_else_makes_meanwhile_stays_and_is_printed()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        string[] other = ["adjust", "--to", rig.Address, "--last", "7", "--no-intervals"];
        var relay = new Relay(rig)
        {
            Before = request => request is V1.UpdateAnalysisRequest ? Tool.RunAsync(other) : Task.CompletedTask,
        };

        var printed = await relay.RunAsync("adjust", "--shrinkage", "0.25");

        var analysis = (await rig.LatestAsync()).Analysis;
        Assert.Equal((7u, true, 0.25), (analysis.LastRepeats, analysis.NoIntervals, analysis.Shrinkage));
        Assert.Equal(analysis, V1.Analysis.Parser.ParseJson(printed.Output));
    }

    [Theory]
    [InlineData("bin_width", "--bin", "20ms")]
    [InlineData("units", "--units", "none")]
    [InlineData("populations", "--population", "none")]
    [InlineData("shrinkage", "--shrinkage", "0")]
    [InlineData("excluded_units", "--exclude-units", "none")]
    [InlineData("excluded_repeats", "--exclude-repeats", "none")]
    [InlineData("last_repeats", "--last", "0")]
    [InlineData("history", "--history", "1")]
    [InlineData("methods", "--methods", "resummed,chain")]
    [InlineData("no_intervals", "--intervals")]
    [InlineData("no_intervals", "--no-intervals")]
    [InlineData("precision", "--precision", "2%")]
    [InlineData("corrections", "--duration", "none", "--shift-onsets", "none")]
    [InlineData("take_late_onsets", "--drop-late-onsets")]
    [InlineData("response", "--response", "binary")]
    [InlineData("window", "--window", "none")]
    [InlineData("discriminations", "--discriminate", "none")]
    [InlineData(null, "--note", "drug on")]
    public async Task Only_what_was_given_is_sent_even_if_it_is_already_in_force(string? field, params string[] options)
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        List<object> requests = [];
        var relay = new Relay(rig) { Before = request => Task.Run(() => requests.Add(request)) };

        var outcome = await relay.RunAsync(["adjust", .. options]);

        var masks = requests
            .OfType<V1.UpdateAnalysisRequest>()
            .Select(request => string.Join(",", request.Fields?.Paths ?? []));
        Assert.Equal((0, field), (outcome.ExitCode, masks.SingleOrDefault()));
    }

    [Fact]
    public void Every_field_of_the_analysis_can_be_named_in_the_mask() =>
        Assert.Equal(
            V1.Analysis.Descriptor.Fields.InDeclarationOrder().Select(field => field.Name).ToHashSet(),
            [.. OptionNames.OfAnalysis.Select(pair => pair.Field)]
        );

    [Fact]
    public async Task A_note_whose_answer_is_lost_is_added_once_and_a_second_run_adds_another()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        var answers = 0;
        void LoseTheFirst(object answer)
        {
            if (answer is V1.Note && ++answers == 1)
            {
                throw new RpcException(new(StatusCode.Unavailable, "The answer was lost."));
            }
        }

        var relay = new Relay(rig) { After = LoseTheFirst };
        await relay.RunAsync("adjust", "--note", "drug on");
        await relay.RunAsync("adjust", "--note", "drug on");

        Assert.Equal((3, 2), (answers, (await rig.LatestAsync()).Notes.Count));
    }

    [Fact]
    public async Task A_bad_note_is_refused_before_anything_changes()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();

        await Tool.RefusesAsync("--note is empty", "adjust", "--to", rig.Address, "--last", "7", "--note", " ");

        Assert.Equal(0u, (await rig.LatestAsync()).Analysis.LastRepeats);
    }
}
