using System.Net;
using NoiseSynergy.Cli.Commands;
using NoiseSynergy.Streaming.Experiments;

namespace NoiseSynergy.Tests.Dashboard;

public sealed class UploadTests
{
    [Fact]
    public async Task Part_of_an_upload_says_so_on_the_server_and_in_analyze()
    {
        using Scratch first = new(),
            second = new();
        await using (
            var rig = await Rig.StartAsync(settings =>
                settings with
                {
                    Data = first.Folder,
                    Files = new PageCommands(),
                }
            )
        )
        {
            Assert.Equal(HttpStatusCode.OK, (await UploadAsync(rig)).Status);
            Assert.DoesNotContain((await rig.LatestAsync("spikes.csv")).Warnings, warning =>
                warning.Code == "incomplete_upload"
            );
        }

        var journal = await File.ReadAllBytesAsync(Directory.GetFiles(first.Folder, "*.journal").Single());
        await File.WriteAllBytesAsync(second["cut.journal"], journal[..(journal.Length / 2)]);
        await using var restarted = await Rig.StartAsync(settings => settings with { Data = second.Folder });

        Assert.Contains((await restarted.FinishAsync("spikes.csv")).Warnings, warning =>
            warning.Code == "incomplete_upload"
        );
        Assert.Contains(
            "only part of the file",
            (await Tool.RunAsync("analyze", second["cut.journal"])).Error,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task An_upload_that_the_memory_budget_has_no_room_for_is_refused_and_holds_none()
    {
        var services = new ExperimentServices { Memory = new(10_000_000) };
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Services = services,
                Files = new PageCommands(),
            }
        );

        var (status, text) = await UploadAsync(rig);

        Assert.Equal((HttpStatusCode.BadRequest, 10_000_000), (status, services.Memory.Free));
        Assert.Matches("^Reading these files needs about .*--memory", text);
    }

    // Four batches of spikes.
    private static async Task<(HttpStatusCode Status, string Text)> UploadAsync(Rig rig)
    {
        var spikes = Enumerable
            .Range(0, 40_000)
            .Select(n => FormattableString.Invariant($"{n / 7 % 4},{n / 1000.0}\n"));
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var form = new MultipartFormDataContent
        {
            { new StringContent("40ms"), "duration" },
            { new StringContent("unit,time_s\n" + string.Concat(spikes)), "input", "spikes.csv" },
            {
                new StringContent(string.Join('\n', Enumerable.Range(0, 20).Select(n => 2 * n))),
                "onsets",
                "onsets.txt"
            },
        };
        using var answer = await http.PostAsync(new Uri(rig.Server.PageAddress, "/internal/files/analyze"), form)
            .Soon();
        return (answer.StatusCode, await answer.Content.ReadAsStringAsync());
    }
}
