namespace NoiseSynergy.Tests.Dashboard;

public sealed class TrialPageTests
{
    [Fact]
    [Category(Needs.Browser)]
    public async Task The_page_sets_counts_a_window_and_a_discrimination_and_the_report_keeps_them()
    {
        using var scratch = new Scratch();
        await using var rig = await Rig.StartAsync();
        await Grpc.TrialTests.RecordAsync(rig);
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        var page = browser.Page;

        await browser.SubmitAsync("timeWindow", "50");
        await browser.ShowsAsync("#problem", "a start and an end");
        await browser.SubmitAsync("timeWindow", "50 to 100 ms");
        await page.ClickAsync("#warnings >> text=Use counts");
        await browser.SubmitAsync("discriminate", "<b>tone</b> 0, *2");
        await browser.ShowsAsync("#discriminations", "<b>tone</b> 0 against *2");
        await browser.ShowsAsync("#discriminations", "1.00 (");
        await browser.ShowsAsync("#repeats-more", "At least 12 each of 3 stimuli");
        await browser.ShowsAsync("figure:has(#confusion)", "chance is 33.3%");
        await page.ClickAsync("#saturate");
        await browser.ShowsAsync("figure:has(#saturation)", "Saturation needs 8 units");
        await rig.FinishAsync();
        var report = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("[data-download=report]"));
        await report.SaveAsAsync(scratch["report.html"]);

        await page.ClickAsync("#pairs button");
        await browser.UntilAsync("document.getElementById('discriminations-card').hidden");

        await page.GotoAsync(new Uri(scratch["report.html"]).AbsoluteUri);
        await browser.ShowsAsync("#methods", "50ms to 100ms from the onset");
        await browser.ShowsAsync("#per-trial", "of 1.58 bits a trial");
        await browser.UntilAsync("document.getElementById('tuning').data?.[0].y.join() === '20,40,60'");
        Assert.Equal(0, await page.Locator("main b >> text=tone").CountAsync());
    }
}
