using System.Text.Json.Nodes;
using NoiseSynergy.Client;

namespace NoiseSynergy.Tests.Release;

/// <summary>
/// The released server wrote this journal of two simulated stimuli. During the run a note was added, a unit and two
/// repeats were excluded and the bins went from 10 to 25 ms. After the finish came another note and other settings.
/// </summary>
public sealed class JournalTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string journal;

    public JournalTests() => journal = Released.CopyData(scratch);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [Category(Needs.Slow)]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_server_lists_the_experiment_and_gives_its_final_update_again(bool withSummary)
    {
        if (!withSummary)
        {
            File.Delete(journal + ".summary");
        }

        var written = await File.ReadAllBytesAsync(journal);
        using (var server = await RunningTool.StartAsync("serve", "--data", scratch.Folder))
        {
            using var client = new NoiseSynergyClient(new(server.Grpc));
            var listed = await client.Service.ListExperimentsAsync(new()).Soon();
            var watched = await Tool.RunAsync("watch", "--to", server.Grpc, "--json");

            ReleasedJson.AssertKept(Released.Json("journal-list.json"), JsonNode.Parse(listed.ToString())!);
            var last = watched with { Output = watched.Output.TrimEnd().Split('\n')[^1] };
            var released = Released.Json("journal-update.json");
            ReleasedJson.AssertKept(released, last.Json);
            Assert.Equal((string?)released["lastBatch"], (string?)last.Json["lastBatch"]);
        }

        Assert.Equal(written, await File.ReadAllBytesAsync(journal));
    }

    [Fact]
    public async Task Analyze_gives_the_final_update_again()
    {
        var analyzed = await Tool.RunAsync("analyze", journal, "--json");

        ReleasedJson.AssertKept(Released.Json("journal-update.json"), analyzed.Json);
    }

    [Fact]
    public async Task Adjust_prints_the_stored_analysis_with_its_change()
    {
        using var server = await RunningTool.StartAsync("serve", "--data", scratch.Folder);

        var adjusted = await Tool.RunAsync("adjust", "--to", server.Grpc, "--last", "12");

        var released = Released.Json("adjust.json");
        released["lastRepeats"] = 12.0;
        ReleasedJson.AssertKept(released, adjusted.Json);
    }
}
