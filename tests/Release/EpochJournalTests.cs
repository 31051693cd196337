using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Release;

/// <summary>
/// Release 8e2dade wrote this journal: counts in a window, of three stimuli that were named as they came. One epoch was
/// started during the run and another at a note, and a discrimination and an exclusion were added.
/// </summary>
public sealed class EpochJournalTests : IDisposable
{
    // The decoder's values may be corrected. What they were computed from may not change.
    private static readonly string[] OfDecoder =
    [
        "answer",
        "decoder",
        "slowSynergy",
        "fastSynergy",
        "information",
        "noiseSynergy",
        "summary",
        "forecast",
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task It_opens_whole_with_its_epochs_on_a_server_and_in_analyze()
    {
        File.Copy(Released.Fixture("8e2dade/trials.journal"), scratch["trials.journal"]);
        var released = Released.Json("8e2dade/update.json");
        Forget(released);
        using var server = await RunningTool.StartAsync("serve", "--data", scratch.Folder);

        var watched = await Tool.RunAsync("watch", "--once", "--to", server.Grpc, "--json");
        var analyzed = await Tool.RunAsync("analyze", scratch["trials.journal"], "--json");

        Assert.Equal([36, 35, 36], released["epochs"]!.AsArray().Select(epoch => epoch!.Number("estimate.trials")));
        Assert.All([watched, analyzed], outcome => ReleasedJson.AssertKept(released, outcome.Json));
    }

    private static void Forget(JsonNode? node)
    {
        if (node is JsonObject fields)
        {
            Array.ForEach(OfDecoder, name => fields.Remove(name));
        }

        foreach (var child in node is JsonObject all ? all.Select(field => field.Value) : node as JsonArray ?? [])
        {
            Forget(child);
        }
    }
}
