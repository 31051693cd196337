using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace NoiseSynergy.Tests.Packages;

/// <summary>Runs the commands and the Python of the pages that a new user follows, as they are written.</summary>
public sealed partial class GuideTests
{
    [Theory]
    [Category(Needs.Python)]
    [InlineData("README.md", "bit/s")]
    [InlineData("docs/tutorial.md", "The 5 cells carried")]
    [InlineData("docs/python.md", "All units, 20 repeats")]
    public async Task Every_block_runs(string page, string printed)
    {
        using var scratch = new Scratch();
        var blocks = Block()
            .Matches(File.ReadAllText(Path.Combine(Outside.Checkout, page)).ReplaceLineEndings("\n"))
            .ToLookup(block => block.Groups[1].Value, block => block.Groups[2].Value);
        foreach (var line in blocks["sh"].SelectMany(block => block.Split('\n', StringSplitOptions.RemoveEmptyEntries)))
        {
            Assert.StartsWith("noisesynergy ", line, StringComparison.Ordinal);
            await RunAsync(line.Split(' ')[1..], scratch);
        }

        var script = $"import os, sys; os.chdir(sys.argv[1])\n{string.Concat(blocks["python"])}";
        Assert.Contains(printed, await Outside.PythonAsync("-c", script, scratch.Folder), StringComparison.Ordinal);
    }

    private static async Task RunAsync(string[] words, Scratch scratch)
    {
        // Paths are the words after --out or --report, and those that then exist.
        words =
        [
            .. words.Select(
                (word, i) =>
                    (i > 0 && words[i - 1] is "--out" or "--report") || Path.Exists(scratch[word])
                        ? scratch[word]
                        : word
            ),
        ];
        if (words is not ["serve" or "bridge", ..])
        {
            var outcome = await Tool.RunAsync(words);
            Assert.True(outcome.ExitCode == 0, outcome.Error);
            return;
        }

        // Those run until Ctrl-C. They get ports of their own, and are stopped once they listen or call.
        await using var rig = await Rig.StartAsync();
        using var plugin = new TcpListener(IPAddress.Loopback, Rig.FreePort());
        using var stop = new CancellationTokenSource();
        plugin.Start();
        var port = FormattableString.Invariant(
            $"{(words[0] == "serve" ? Rig.FreePort() : ((IPEndPoint)plugin.LocalEndpoint).Port)}"
        );
        var running = Tool.RunAsync(
            [
                .. words,
                .. words[0] == "serve"
                    ? ["--grpc-port", port, "--http-port", "0", "--data", scratch["data"]]
                    : new[] { "--port", port, "--to", rig.Address },
            ],
            stop.Token
        );
        if (words[0] == "serve")
        {
            await Tool.RefusesAsync("no experiments yet", "watch", "--once", "--to", $"http://127.0.0.1:{port}");
        }
        else
        {
            await Waiting.UntilAsync(plugin.Pending);
        }

        await stop.CancelAsync();
        Assert.Equal(0, (await running).ExitCode);
    }

    [GeneratedRegex(@"^```(sh|python)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();
}
