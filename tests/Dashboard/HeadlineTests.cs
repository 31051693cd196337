using System.Globalization;
using System.Text.Json.Nodes;
using NoiseSynergy.Simulation.Rings;

namespace NoiseSynergy.Tests.Dashboard;

public sealed class HeadlineTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [Category(Needs.Browser)]
    [InlineData("resummed,chain,decoder")]
    [InlineData("resummed,chain")]
    public async Task The_answer_leads_and_a_resummed_value_out_of_range_is_marked_beside_it(string methods)
    {
        await using var rig = await Rig.StartAsync();
        var estimate = await ReplayAsync(rig, "--methods", methods);
        var answer = estimate["answer"]!;

        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);

        await browser.ShowsAsync("#summary", answer["summary"]!.ToString());
        await browser.ShowsAsync("#information-more", $"{answer["method"]} estimate");
        await ShowsRatesAsync(browser, "#floor", answer, "floor");
        foreach (var (id, quantity) in new[] { ("#information", "information"), ("#synergy", "noiseSynergy") })
        {
            await ShowsRatesAsync(browser, id, answer[quantity]!, "value");
            await ShowsRatesAsync(browser, $"{id}-interval", answer[quantity]!, "low", "high");
            await ShowsRatesAsync(browser, $"{id}-resummed", estimate["resummed"]![quantity]!, "value", "low", "high");
            await browser.ShowsAsync($"{id}-resummed", "out of range");
        }

        var effect =
            answer.Number("noiseSynergy.high") < 0 ? "Hurt"
            : answer.Number("noiseSynergy.low") > 0 ? "Help"
            : "Cannot be told";
        await browser.ShowsAsync("#effect", effect);
        var forecast =
            $"{await browser.Page.InnerTextAsync("#needed")} {await browser.Page.InnerTextAsync("#needed-more")}";
        Assert.Contains(estimate["forecast"]!["summary"]!.ToString().TrimEnd('.'), forecast, StringComparison.Ordinal);
        await browser.ShowsAsync("#verdict", $"out of range, and is not the answer. {estimate["reason"]}");

        const string Chart = "document.getElementById('trend-information')";
        var trend = estimate["trend"]!.AsArray();
        var curve = await browser.Page.EvaluateAsync<double[]>($"{Chart}.data.find(line => line.name === 'answer').y");
        Assert.Equal(trend.Select(point => point!.Number("answer.information.value") / 0.02), curve);
        Assert.False(await browser.Page.EvaluateAsync<bool>($"{Chart}.data.some(line => line.name === 'chain')"));
        var top = trend.Max(point => point!.Number("answer.information.high")) / 0.02;
        Assert.InRange(await browser.Page.EvaluateAsync<double>($"{Chart}.layout.yaxis.range[1]"), top, 2 * top);
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task A_button_starts_and_ends_the_self_check_and_a_field_sets_the_seed()
    {
        await using var rig = await Rig.StartAsync();
        await ReplayAsync(rig, "--methods", "decoder");
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);

        await browser.Page.FillAsync("[data-action=seed] input", "7");
        await browser.Page.ClickAsync("[data-action=seed] button");
        await browser.Page.ClickAsync("#check");
        await browser.ShowsAsync("#self-check", "draws of");
        var update = await Tool.RunAsync("watch", "--once", "--to", rig.Address, "--json");

        Assert.Equal(7, update.Json.Number("analysis.seed"));
        await browser.ShowsAsync("#self-check", update.Estimate["answer"]!["selfCheck"]!["summary"]!.ToString());
        await browser.ShowsAsync("#check", "End the self-check");
        await browser.Page.ClickAsync("#check");
        await browser.Page.WaitForSelectorAsync(
            "#self-check[hidden]",
            new() { State = Microsoft.Playwright.WaitForSelectorState.Attached }
        );
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task Without_the_decoder_the_chain_is_shown_as_provisional_and_decides_nothing()
    {
        await using var rig = await Rig.StartAsync();
        var estimate = await ReplayAsync(rig, "--methods", "chain");

        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);

        await browser.ShowsAsync("#summary", "No answer without the decoder");
        await ShowsRatesAsync(browser, ".provisional #information", estimate, "chain.information.value");
        await browser.ShowsAsync("#effect", "Cannot be told");
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task With_no_information_the_page_says_that_and_nothing_else()
    {
        var random = new Random(3);
        var gains = random.GetItems([0.02, 0.1, 0.3], 100 * 20);
        var blind = NoiseSynergy.Estimators.Raster.Create(100, 20, 30, (t, r, _) =>
            random.NextDouble() < gains[20 * t + r]
        );
        await using var rig = await Rig.StartAsync();
        await Tool.RunAsync(
            "replay",
            scratch.Write("r.npy", blind),
            "--to",
            rig.Address,
            "--speed=max",
            "--methods=decoder"
        );

        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);

        await browser.ShowsAsync("#effect", "No information");
        Assert.Equal("No information about the stimulus shows so far.", await browser.Page.InnerTextAsync("#summary"));
        foreach (var silent in new[] { "#floor", "#slow", "#needed" })
        {
            Assert.Equal("", await browser.Page.InnerTextAsync(silent));
        }
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task Nothing_stands_in_for_an_answer_that_is_still_to_come()
    {
        await using var rig = await Rig.StartAsync();
        await rig.CreateAsync();
        foreach (var repeat in new[] { 1, 2, 3 })
        {
            await rig.SendAsync(Rig.Repeat(repeat));
        }

        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);

        await browser.ShowsAsync("#summary", "No answer yet");
        await browser.ShowsAsync("#information-resummed", "too few repeats");
        Assert.Equal("–", await browser.Page.InnerTextAsync("#information"));

        await rig.SendAsync(Rig.Repeat(4));
        await browser.ShowsAsync("#anytime", "for all looks together");
        await browser.SubmitAsync("stopWhen", "sign");
        await browser.ShowsAsync("#stop", "Too soon to stop: the sign");
        await rig.FinishAsync();
        await browser.ShowsAsync("#age", "Final estimate");
        Assert.Equal("", await browser.Page.InnerTextAsync("#anytime"));
    }

    [Fact]
    [Category(Needs.Browser)]
    public async Task After_a_change_the_old_figures_stay_greyed_and_marked_until_the_new_ones_are_in()
    {
        using var computing = new ManualResetEventSlim(true);
        await using var rig = await Rig.StartAsync(settings =>
            settings with
            {
                Services = new() { Computing = _ => computing.Wait() },
            }
        );
        await ReplayAsync(rig, "--epoch", "a=1-10", "--epoch", "b=11-", "--methods", "decoder");
        await using var browser = await Browser.OpenAsync(rig.Server.PageAddress);
        await browser.ShowsAsync("#age", "Final estimate");
        var before = await browser.Page.InnerTextAsync("#information");

        computing.Reset();
        await browser.SubmitAsync("bin", "40ms");
        await browser.ShowsAsync("#verdict-reason", "from before your change");
        await browser.UntilAsync("document.querySelector('#epochs-card.superseded:not([hidden])')");
        Assert.Equal(before, await browser.Page.InnerTextAsync("#information"));
        computing.Set();

        await browser.ShowsAsync("#age", "Final estimate");
        Assert.NotEqual(before, await browser.Page.InnerTextAsync("#information"));
        Assert.Equal(0, await browser.Page.Locator(".superseded").CountAsync());
    }

    // Each number in the text is the field's, in bit/s, to the digits that are shown.
    private static async Task ShowsRatesAsync(Browser browser, string selector, JsonNode node, params string[] fields)
    {
        var words = (await browser.Page.InnerTextAsync(selector)).Replace('−', '-').Split(' ', '(', ')', ',');
        string[] shown = [.. words.Where(word => double.TryParse(word, CultureInfo.InvariantCulture, out _))];
        Assert.Equal(fields.Length, shown.Length);
        foreach (var (field, text) in fields.Zip(shown))
        {
            var digits = text.Split('.').ElementAtOrDefault(1)?.Length ?? 0;
            Assert.Equal(
                node.Number(field) / 0.02,
                double.Parse(text, CultureInfo.InvariantCulture),
                0.501 * Math.Pow(10, -digits)
            );
        }
    }

    private async Task<JsonNode> ReplayAsync(Rig rig, params string[] options)
    {
        var raster = scratch.Write("r.npy", RingPopulation.Scenarios["full-field"].Sample(200, 20, seed: 1));
        return (
            await Tool.RunAsync(["replay", raster, "--to", rig.Address, "--speed", "max", "--json", .. options])
        ).Estimate;
    }
}
