using System.Text.Json.Nodes;
using NoiseSynergy.Benchmarks;
using NoiseSynergy.Estimators;
using NoiseSynergy.Tests.Estimators;

namespace NoiseSynergy.Tests.Cli;

/// <summary>What becomes of an answer that the gate stops.</summary>
public sealed class FailedComputationTests : IDisposable
{
    private const string Cause = "Every fifth repeat supports";

    private readonly Scratch scratch = new();
    private readonly string raster;

    public FailedComputationTests() => raster = scratch.Write("r.npy", SoundnessTests.Unlike());

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task Analyze_exits_with_1_and_shows_no_answer_for_it_but_those_that_are_sound()
    {
        var random = new Random(1);
        var unlike = SoundnessTests.Unlike();
        var mixed = Raster.Create(64, 40, 8, (t, r, u) => u < 6 ? unlike[t, r, u] : random.Next(64) < t);
        string[] analyze = ["analyze", scratch.Write("m.npy", mixed), "--population", "sound=6,7"];

        var (json, table) = (await Tool.RunAsync([.. analyze, "--json"]), await Tool.RunAsync(analyze));

        Assert.Equal((1, 1), (json.ExitCode, table.ExitCode));
        var estimates = JsonNode.Parse(json.Output)!["estimates"]!;
        Assert.Equal((false, true), (estimates[0]!["answer"] is not null, estimates[1]!["answer"] is not null));
        Assert.Contains(Cause, estimates[0]!["reason"]!.ToString(), StringComparison.Ordinal);
        Assert.StartsWith("No answer.", table.Output, StringComparison.Ordinal);
        Assert.Contains($"The answer could not be computed: {Cause}", table.Error, StringComparison.Ordinal);
    }

    [Fact]
    [Category(Needs.Python)]
    public async Task Python_raises()
    {
        const string Call = """
            import sys, noisesynergy
            try:
                noisesynergy.analyze(sys.argv[1])
            except noisesynergy.NoiseSynergyError as error:
                print(error)
            """;

        Assert.Contains(Cause, await Outside.PythonAsync("-c", Call, raster), StringComparison.Ordinal);
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task A_server_goes_on_recording_and_its_page_says_why_there_is_no_answer()
    {
        await using var rig = await Rig.StartAsync();
        var recording = SoundnessTests.Unlike().ToRecording();
        var stored = await rig.Server.Hub.CreateAsync("run", recording.ToConfig(new()), existOk: false, default);
        var experiment = await stored.GetAsync(default);
        var sent = 0UL;
        foreach (var batch in recording.Batches())
        {
            sent = (await experiment.SubmitAsync(batch, default)).Sequence;
        }

        await Waiting.UntilAsync(() => experiment.Latest is { Evaluating: false });
        var ack = await rig.SendAsync(
            new()
            {
                Experiment = "run",
                Source = "recording",
                Sequence = sent + 1,
            }
        );

        Assert.Equal((sent + 1, false), (ack.Sequence, ack.Duplicate));
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        await browser.ShowsAsync("#warnings", Cause);
        Assert.Equal("–", await browser.Page.InnerTextAsync("#information"));
    }
}
