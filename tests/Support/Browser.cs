using Microsoft.Playwright;

namespace NoiseSynergy.Tests.Support;

/// <summary>
/// One page in headless Chromium. Disposing of it fails the test if the page threw, or asked another host for anything.
/// </summary>
internal sealed class Browser : IAsyncDisposable
{
    private readonly IPlaywright playwright;
    private readonly IBrowser chromium;
    private readonly List<string> faults = [];

    private Browser(IPlaywright playwright, IBrowser chromium, IPage page)
    {
        (this.playwright, this.chromium, Page) = (playwright, chromium, page);
        page.PageError += (_, error) => faults.Add(error);
        page.Request += (_, request) =>
            faults.AddRange(
                request.Url.StartsWith("http", StringComparison.Ordinal) && !new Uri(request.Url).IsLoopback
                    ? [request.Url]
                    : []
            );
    }

    public IPage Page { get; }

    public static async Task<Browser> OpenAsync(Uri address)
    {
        CategoryAttribute.Check(Needs.Browser);
        var path = Environment.GetEnvironmentVariable("CHROMIUM")
            ?? Outside.Programs("chromium", "chromium-browser", "google-chrome", "chrome").FirstOrDefault();
        Assert.SkipWhen(path is null, "Needs Chromium on PATH, or its path in the CHROMIUM variable.");
        var playwright = await Playwright.CreateAsync();
        var chromium = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = path, Args = ["--disable-quic"] }
        );
        var browser = new Browser(
            playwright,
            chromium,
            await chromium.NewPageAsync(
                new()
                {
                    ViewportSize = new() { Width = 1500, Height = 1000 },
                }
            )
        );
        browser.Page.SetDefaultTimeout((float)Waiting.Limit.TotalMilliseconds);
        await browser.Page.GotoAsync(address.AbsoluteUri);
        return browser;
    }

    public Task ShowsAsync(string selector, string text) =>
        Assertions
            .Expect(Page.Locator(selector))
            .ToContainTextAsync(text, new() { Timeout = (float)Waiting.Limit.TotalMilliseconds });

    public Task UntilAsync(string condition) => Page.WaitForFunctionAsync($"() => {condition}");

    /// <summary>Fills the inputs of a control in order, and presses its button.</summary>
    public async Task SubmitAsync(string action, params string[] values)
    {
        foreach (var (i, value) in values.Index())
        {
            await Page.Locator($"[data-action={action}] input").Nth(i).FillAsync(value);
        }

        await Page.ClickAsync($"[data-action={action}] button");
    }

    public async ValueTask DisposeAsync()
    {
        await chromium.DisposeAsync();
        playwright.Dispose();
        Assert.Empty(faults);
    }
}
