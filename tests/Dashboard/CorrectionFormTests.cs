namespace NoiseSynergy.Tests.Dashboard;

public sealed class CorrectionFormTests
{
    [Fact]
    [Category(Needs.Browser)]
    public async Task The_page_corrects_an_experiment_to_the_estimates_of_one_that_was_set_up_rightly()
    {
        const string InForce = "duration 100ms, onsets shifted by -30ms; late onsets taken in";
        using var scratch = new Scratch();
        await using var rig = await Rig.StartAsync();
        await Mistaken.RecordAsync(rig);
        await using var browser = await Browser.OpenAsync(new(rig.Server.PageAddress, "#experiment=run"));
        var page = browser.Page;

        await page.ClickAsync("#warnings >> text=Take them in");
        await browser.ShowsAsync("#corrections", "late onsets taken in");
        Assert.False(await page.IsVisibleAsync("[data-action=duration]"));
        await page.ClickAsync("summary >> text=Correct the set-up");
        await browser.SubmitAsync("shiftOnsets", "30");
        await browser.ShowsAsync("#problem", "with its unit");
        await browser.SubmitAsync("shiftOnsets", "-30ms");
        await browser.SubmitAsync("duration", "100ms");
        await browser.ShowsAsync("#corrections", InForce);
        var corrected = await rig.FinishAsync();
        var report = await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("[data-download=report]"));
        await report.SaveAsAsync(scratch["report.html"]);

        await page.ClickAsync("[data-action=undoCorrections] button");
        await browser.UntilAsync("document.getElementById('corrections').hidden");
        var remedies = await page.EvaluateAsync<int[]>(
            """
            async () => {
              const { remedy } = await import("/internal/page/controls.js");
              const warning = { code: "misaligned_repeat", repeats: [2], onsets: [], units: [], stimulus: "" };
              const kinds = [{}, { code: "aborted_repeats" }, { onsets: [5] }];
              return kinds.map((own) => remedy({ ...warning, ...own }).length);
            }
            """
        );
        Assert.Equal([1, 0, 0], remedies);

        await page.GotoAsync(new Uri(scratch["report.html"]).AbsoluteUri);
        await browser.ShowsAsync("#corrections", InForce);
        await browser.ShowsAsync("#methods", InForce);
        await browser.ShowsAsync("#settings", "(100ms)");
        Mistaken.AssertSame(await rig.FinishAsync("right"), corrected);
    }
}
