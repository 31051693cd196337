using NoiseSynergy.Simulation.Faults;

namespace NoiseSynergy.Tests.Dashboard;

public sealed class EpochPageTests
{
    [Fact]
    [Category(Needs.Browser)]
    public async Task The_page_realigns_splits_and_compares_as_analyze_does_on_the_journal()
    {
        using var scratch = new Scratch();
        var (recording, _) = new FaultyRecording(Units: 30, Repeats: 32, Length: 3000) { Jitter = 10 }.Simulate(1);
        var drug = recording.Onsets[16].Tick;
        recording = recording with
        {
            Spikes = [.. recording.Spikes.Where((spike, i) => spike.Tick < drug || i % 2 == 0)],
        };
        await using var rig = await Rig.StartAsync(settings => settings with { Data = scratch["data"] });
        var stored = await rig.Server.Hub.CreateAsync(
            "run",
            recording.ToConfig(new() { Methods = NoiseSynergy.Estimators.Methods.Decoder }),
            existOk: false,
            default
        );
        var experiment = await stored.GetAsync(default);
        foreach (var batch in recording.Batches())
        {
            await experiment.SubmitAsync(batch, default);
        }

        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        var page = browser.Page;
        await browser.ShowsAsync("figure:has(#timing)", "The jitter is");
        await page.ClickAsync("#warnings button >> text=Realign");
        await browser.ShowsAsync("#corrections", "realigned");
        await browser.ShowsAsync("#warnings", "near repeat 17");
        await page.ClickAsync("#warnings button >> text=Split there");
        await browser.ShowsAsync("#comparisons", "before → after: The information fell");
        await page.CheckAsync("[data-switch=rateMatched]");
        await browser.ShowsAsync("#epochs", "at equal rates");
        await browser.SubmitAsync("note", "<i>wash</i>");
        await page.ClickAsync("#notes button");
        await browser.ShowsAsync("#comparisons", "after → <i>wash</i>: Cannot compare yet");
        await page.ClickAsync("#declared >> text=wash");
        await browser.SubmitAsync("defineEpoch", "before=2-16");
        await browser.ShowsAsync("#epochs", "15 a side");
        await browser.UntilAsync(
            "document.getElementById('trend-synergy').data?.some(({ name }) => name === 'last 16')"
        );
        var final = await rig.FinishAsync();
        var report = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("[data-download=report]"));
        await report.SaveAsAsync(scratch["report.html"]);

        var again = V1.Update.Parser.ParseJson(
            (await Tool.RunAsync("analyze", Directory.GetFiles(scratch["data"], "*.journal")[0], "--json")).Output
        );
        Assert.Equal(
            (final.Comparisons.Single(), final.Timing.Single()),
            (again.Comparisons.Single(), again.Timing.Single())
        );
        await page.GotoAsync(new Uri(scratch["report.html"]).AbsoluteUri);
        await browser.ShowsAsync("#settings", "before=2-16, after=17-");
        await browser.ShowsAsync("#methods", "Each repeat was shifted");
        await browser.ShowsAsync("#epochs", "15 a side");
    }
}
