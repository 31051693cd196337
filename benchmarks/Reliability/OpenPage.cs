using System.Diagnostics;

namespace NoiseSynergy.Benchmarks.Reliability;

/// <summary>Makes an open page's requests at its pace, until it is disposed of. A failed one then throws.</summary>
internal sealed class OpenPage : IAsyncDisposable
{
    private static readonly string[] Paths = ["status", "panel/raster", "panel/pairs", "panel/figures"];

    private readonly CancellationTokenSource closed = new();
    private readonly HttpClient http;
    private readonly Task polling;

    public OpenPage(Uri address, string experiment)
    {
        http = new() { BaseAddress = address, Timeout = Timeout.InfiniteTimeSpan };
        polling = Task.WhenAll(Paths.Select(path => PollAsync($"internal/{path}?experiment={experiment}")));
    }

    public async ValueTask DisposeAsync()
    {
        await closed.CancelAsync();
        using (http)
        using (closed)
        {
            try
            {
                await polling;
            }
            catch (OperationCanceledException) { }
        }
    }

    private async Task PollAsync(string path)
    {
        while (true)
        {
            var watch = Stopwatch.StartNew();
            await http.GetByteArrayAsync(new Uri(path, UriKind.Relative), closed.Token);
            await Task.Delay(TimeSpan.FromMilliseconds(400) + 4 * watch.Elapsed, closed.Token);
        }
    }
}
