using System.Globalization;
using System.IO.Compression;

namespace NoiseSynergy.Tests.Dashboard;

public sealed class PageTests : IDisposable
{
    private const string Markup = "=<b id=\"injected\">x</b></script><a href=\"#\">y</a>";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    [Category(Needs.Browser)]
    public async Task The_page_follows_a_replay_from_empty_to_final_values()
    {
        await using var rig = await Rig.StartAsync();
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        await browser.ShowsAsync("#empty", rig.Address);
        await Tool.RunAsync(
            "simulate",
            "--cells",
            "6",
            "--repeats",
            "48",
            "--duration",
            "3s",
            "--drive",
            "1",
            "--coupling",
            "4",
            "--out",
            scratch.Folder
        );

        var replay = Tool.RunAsync(
            "replay",
            scratch["spikes.csv"],
            "--onsets",
            scratch["onsets.txt"],
            "--positions",
            scratch["positions.csv"],
            "--duration",
            "3s",
            "--to",
            rig.Address,
            "--speed",
            "25",
            "--json"
        );
        await browser.ShowsAsync("#arrival", "Data arriving");
        var estimate = (await replay).Estimate;
        await browser.ShowsAsync("#age", "Final estimate");

        await browser.ShowsAsync("#summary", estimate["answer"]!["summary"]!.ToString());
        await browser.ShowsAsync("#effect", "Hurt");
        await browser.ShowsAsync("#repeats", "48");
        await browser.UntilAsync(
            "[...document.querySelectorAll('figure:not(.trials-only) .chart:not([id^=saturation])')]"
                + ".every(chart => chart.data?.length > 0 && chart.offsetHeight > 0)"
        );
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task Waiting_states_say_what_to_do_and_the_page_reconnects_by_itself()
    {
        var port = Rig.FreePort();
        var rig = await Rig.StartAsync(settings => settings with { HttpPort = port });
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        await rig.CreateAsync();
        await browser.ShowsAsync("#verdict", "Waiting for spikes. Start acquisition");
        await rig.SendAsync(
            new()
            {
                Experiment = "run",
                Source = "early",
                Sequence = 1,
                Units = { 0 },
                Ticks = { 0 },
                Watermark = 1_000,
            }
        );
        await browser.ShowsAsync("#verdict", "Start the stimulus");
        foreach (var repeat in new[] { 1, 2, 3, 4 })
        {
            await rig.SendAsync(Rig.Repeat(repeat));
        }

        await browser.ShowsAsync("#verdict", "Too few repeats");
        await browser.ShowsAsync("#effect", "Cannot be told yet");

        await rig.DisposeAsync();
        await browser.ShowsAsync("#arrival", "Disconnected");
        Assert.True(await browser.Page.IsVisibleAsync("#disconnected"));
        await using var again = await Rig.StartAsync(settings => settings with { HttpPort = port });
        await again.CreateAsync("second");
        await browser.ShowsAsync("#experiment", "second");
        Assert.False(await browser.Page.IsVisibleAsync("#disconnected"));
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task Every_control_works_and_names_stay_text()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync("other");
        var config = Rig.Config();
        config.Stimuli[0].Name = "plain";
        config.Stimuli.Add(new V1.Stimulus(config.Stimuli[0]) { Name = Markup });
        config.Units.Add(new V1.Unit { Number = 3, Name = Markup });
        await rig.CreateAsync(Markup, config);
        for (var repeat = 1; repeat <= 32; repeat++)
        {
            var batch = Rig.Repeat(repeat, Markup);
            batch.Onsets[0].Stimulus = config.Stimuli[repeat % 2].Name;
            await rig.SendAsync(batch);
        }

        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        var page = browser.Page;
        await browser.ShowsAsync("#repeats", "16");
        await browser.SubmitAsync("note", Markup);
        await browser.ShowsAsync("#trend-information .annotation", "=<b id=\"injected\">");

        await browser.SubmitAsync("excludeRepeats", "2-4");
        await browser.ShowsAsync("#repeats", "13");
        await browser.SubmitAsync("window", "11");
        await browser.ShowsAsync("#repeats", "11");
        await browser.SubmitAsync("excludeUnits", "nobody");
        await browser.ShowsAsync("#problem", "There is no unit 'nobody'");
        await browser.SubmitAsync("excludeUnits", "1");
        await browser.ShowsAsync("#estimates tr:nth-child(2) td:nth-child(3)", "3");
        await browser.SubmitAsync("bin", "10");
        await browser.ShowsAsync("#problem", "with its unit");
        await browser.SubmitAsync("bin", "10ms");
        await browser.UntilAsync("document.getElementById('raster').data?.[0].z[0].length === 10");
        await browser.SubmitAsync("precision", "500bit/s");
        await browser.ShowsAsync("#needed", "Enough");
        await browser.SubmitAsync("definePopulation", Markup, $"0, {Markup}");
        await page.SelectOptionAsync("#population", Markup);
        await page.SelectOptionAsync("#stimulus", Markup);
        await browser.UntilAsync("document.getElementById('units').data?.[0].y.length === 2");
        await page.SelectOptionAsync("#raster-unit", Markup);
        await browser.ShowsAsync("figure:has(#raster) figcaption", $"One unit under “{Markup}”");
        await page.ClickAsync("#excluded >> text=unit 1");
        await page.ClickAsync("#theme");
        Assert.Equal("dark", await page.GetAttributeAsync("html", "data-theme"));
        Assert.Equal(0, await page.Locator("#injected, main a").CountAsync());

        page.Dialog += async (_, dialog) => await dialog.AcceptAsync();
        await page.ClickAsync("#finish");
        await browser.ShowsAsync("#age", "Final estimate");
        var analysis = (await rig.FinishAsync(Markup)).Analysis;
        Assert.Equal(
            (0, 3, 11u, 10_000_000),
            (
                analysis.ExcludedUnits.Count,
                analysis.ExcludedRepeats.Count,
                analysis.LastRepeats,
                analysis.BinWidth.Nanos
            )
        );

        await (await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("[data-download=archive]"))).SaveAsAsync(
            scratch["results.zip"]
        );
        await (await page.RunAndWaitForDownloadAsync(() => page.ClickAsync("[data-download=report]"))).SaveAsAsync(
            scratch["report.html"]
        );
        ZipFile.ExtractToDirectory(scratch["results.zip"], scratch["results"]);
        Assert.EndsWith(
            $",\"'{Markup.Replace("\"", "\"\"", StringComparison.Ordinal)}\"",
            File.ReadAllLines(scratch["results/notes.csv"])[1],
            StringComparison.Ordinal
        );

        await page.ClickAsync("#populations button");
        await browser.UntilAsync("document.getElementById('population-choice').hidden");
        await page.SelectOptionAsync("#experiment", "other");
        await browser.ShowsAsync("#verdict", "Waiting for spikes");

        await page.GotoAsync(new Uri(scratch["report.html"]).AbsoluteUri);
        await browser.ShowsAsync("#title", $"{Markup} · {Markup} · {Markup}");
        await browser.ShowsAsync("#notes", Markup);
        Assert.Equal(0, await page.Locator("#injected, main a").CountAsync());
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task A_warning_offers_its_own_remedy()
    {
        await using var rig = await Rig.StartAsync();
        var clean = Rasters.Random(100, 12, 4, seed: 1);
        await Tool.RunAsync(
            "replay",
            scratch.Write(
                "r.npy",
                NoiseSynergy.Estimators.Raster.Create(100, 12, 4, (t, r, i) => r != 4 && clean[t, r, i])
            ),
            "--to",
            rig.Address,
            "--speed",
            "max"
        );
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);

        await browser.Page.ClickAsync("#warnings >> text=Exclude these repeats");

        await browser.ShowsAsync("#excluded", "repeat 5");
        await browser.UntilAsync("document.getElementById('warnings').children.length === 0");
    }

    [Fact]
    [Category(Needs.Browser, Needs.Python)]
    public async Task Analyze_writes_a_report_that_opens_alone_and_matrices_that_NumPy_reads()
    {
        var raster = scratch.Write("r.npy", Rasters.Random(60, 20, 5, seed: 1));
        await Tool.RefusesAsync("ending in .html", "analyze", raster, "--report", raster);

        var estimate = (
            await Tool.RunAsync(
                "analyze",
                raster,
                "--report",
                scratch["r.html"],
                "--export",
                scratch["r.zip"],
                "--json"
            )
        ).Estimate;

        await using var browser = await Browser.OpenAsync(new(scratch["r.html"]));
        await browser.ShowsAsync("#methods", "Spikes of 5 units were aligned to 20 repeats");
        await browser.ShowsAsync("#methods", $"The headline values are the {estimate["answer"]!["method"]} estimate");
        await browser.ShowsAsync("#summary", estimate["answer"]!["summary"]!.ToString());
        await browser.ShowsAsync("#settings", "20ms");
        Assert.Equal(12, await browser.Page.Locator(".chart .plot-container").CountAsync());
        await browser.ShowsAsync("figure:has(#distance)", "--positions");
        ZipFile.ExtractToDirectory(scratch["r.zip"], scratch["r"]);
        var printed = await Outside.PythonAsync(
            "-c",
            """
            import csv, sys, numpy as np
            print(np.abs(np.load(sys.argv[2]) - np.corrcoef(np.load(sys.argv[1]).reshape(-1, 5).T)).max())
            print(next(csv.DictReader(open(sys.argv[3], encoding='utf-8-sig')))['chain_synergy_low'])
            """,
            raster,
            scratch["r/total_correlation.npy"],
            scratch["r/estimates.csv"]
        );
        double[] numbers =
        [
            .. printed
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(0, numbers[0], 1e-6);
        Assert.Equal(estimate.Number("chain.noiseSynergy.low"), numbers[1]);
    }
}
