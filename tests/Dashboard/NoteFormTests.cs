namespace NoiseSynergy.Tests.Dashboard;

public sealed class NoteFormTests
{
    [Fact]
    [Category(Needs.Browser)]
    public async Task Trying_again_after_a_lost_answer_adds_nothing_but_typing_the_note_again_does()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        await browser.ShowsAsync("#verdict", "Waiting for spikes");
        await browser.Page.EvaluateAsync(
            """
            () => {
              const real = fetch;
              window.fetch = async (address, options) => {
                const response = await real(address, options);
                if (options?.method !== "POST") return response;
                window.fetch = real;
                throw new TypeError("The answer was lost.");
              };
            }
            """
        );
        const string Emptied = "document.querySelector('[data-action=note] input').value === ''";

        await browser.SubmitAsync("note", "drug on");
        await browser.ShowsAsync("#problem", "Try again");
        await browser.SubmitAsync("note");
        await browser.UntilAsync(Emptied);
        Assert.Single((await rig.LatestAsync()).Notes);

        await browser.SubmitAsync("note", "drug on");
        await browser.UntilAsync(Emptied);
        Assert.Equal(2, (await rig.LatestAsync()).Notes.Count);
    }
}
