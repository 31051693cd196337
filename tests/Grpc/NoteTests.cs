using Grpc.Core;

namespace NoiseSynergy.Tests.Grpc;

public sealed class NoteTests
{
    [Fact]
    public async Task A_request_id_adds_its_note_once_also_across_a_restart()
    {
        using var data = new Scratch();
        V1.Note first;
        await using (var rig = await Rig.StartAsync(settings => settings with { Data = data.Folder }))
        {
            await rig.CreateAsync();
            first = await AddAsync(rig, "drug on", "a");
        }

        await using var again = await Rig.StartAsync(settings => settings with { Data = data.Folder });

        Assert.Equal(first, await AddAsync(again, "drug on", "a"));
        await AddAsync(again, "no id", "");
        await AddAsync(again, "no id", "");
        Assert.Equal(["drug on", "no id", "no id"], (await again.LatestAsync()).Notes.Select(note => note.Text));
    }

    [Theory]
    [InlineData('a', 1, StatusCode.AlreadyExists)]
    [InlineData('b', 201, StatusCode.InvalidArgument)]
    [InlineData('\n', 1, StatusCode.InvalidArgument)]
    public async Task An_id_that_is_bad_or_belongs_to_another_text_is_refused(char letter, int length, StatusCode code)
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        await AddAsync(rig, "drug on", "a");

        var error = await Assert.ThrowsAsync<RpcException>(() => AddAsync(rig, "drug off", new(letter, length)));

        Assert.Equal(code, error.StatusCode);
        Assert.StartsWith("request_id", error.Status.Detail, StringComparison.Ordinal);
        Assert.Single((await rig.LatestAsync()).Notes);
    }

    private static Task<V1.Note> AddAsync(Rig rig, string text, string id) =>
        rig
            .Client.AddNoteAsync(
                new()
                {
                    Experiment = "run",
                    Text = text,
                    RequestId = id,
                }
            )
            .Soon();
}
