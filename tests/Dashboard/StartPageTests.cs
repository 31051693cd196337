using NoiseSynergy.Cli.Commands;

namespace NoiseSynergy.Tests.Dashboard;

public sealed class StartPageTests
{
    [Fact]
    [Category(Needs.Browser)]
    public async Task A_dropped_file_is_inspected_and_analysed_and_its_report_says_how_to_make_it_again()
    {
        await using var rig = await Rig.StartAsync(settings => settings with { Files = new PageCommands() });
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        var spikes =
            "unit,time_s\n"
            + string.Concat(
                Enumerable.Range(1, 8).Select(r => FormattableString.Invariant($"<b>a</b>,{r}.01\nb,{r}.0{r}\n"))
            );
        await browser.ShowsAsync(
            "#empty",
            $"bridge intan --channels A-000..A-031 --ttl-line 1 --duration 8s --to {rig.Address}"
        );

        await browser.Page.EvaluateAsync(
            """
            (spikes) => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([spikes], "../my spikes.csv"));
              dataTransfer.items.add(new File(["1\n2\n3\n4\n5\n6\n7\n8\n"], "onsets.txt"));
              document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
            }
            """,
            spikes
        );
        await browser.ShowsAsync("#inspected", "Units: 2 ('<b>a</b>', 'b')");
        await browser.ShowsAsync("#inspected", "8 of 'stimulus'");
        await browser.Page.ClickAsync("#drop-form > button");
        await browser.ShowsAsync("#inspected", "Give --duration");
        await browser.Page.FillAsync("#drop-form [name=duration]", "0.1s");
        await browser.Page.PressAsync("#drop-form [name=duration]", "Enter");
        await browser.ShowsAsync("#experiment", "_my spikes.csv (finished)");
        await browser.ShowsAsync("#repeats", "8");

        using var scratch = new Scratch();
        var download = await browser.Page.RunAndWaitForDownloadAsync(() =>
            browser.Page.ClickAsync("[data-download=report]")
        );
        await download.SaveAsAsync(scratch["report.html"]);
        await browser.Page.GotoAsync(new Uri(scratch["report.html"]).AbsoluteUri);
        await browser.ShowsAsync("#references", "arXiv:2211.13712");
        var words = (await browser.Page.InnerTextAsync("#command")).Split(' ');
        var again = await Tool.RunAsync(words[1], Path.Combine(rig.Server.Hub.Location, words[2]), "--json");
        Assert.Equal(
            (await rig.FinishAsync("_my spikes.csv")).Estimates[0].Answer.Information.Value,
            again.Estimate.Number("answer.information.value")
        );
    }
}
