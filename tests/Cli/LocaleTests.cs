using System.IO.Compression;
using System.Net.Http.Json;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;

namespace NoiseSynergy.Tests.Cli;

/// <summary>Does the same here and in a process with the culture of <see cref="StartupHook"/>, and compares.</summary>
public sealed partial class LocaleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    private string Output => scratch["output"];

    private string[] Recording =>
        [
            scratch["input/spikes.csv"],
            "--onsets",
            scratch["input/onsets.txt"],
            "--positions",
            scratch["input/positions.csv"],
            .. Words("--duration 0.5s --bin 12.5ms --shrinkage 0.25 --precision 2.5%"),
        ];

    [Fact]
    public Task Simulated_files_are_the_same() => SameAsync(0, Simulate(Output));

    [Fact]
    [Category(Needs.Slow)]
    public async Task Tables_reports_and_exports_are_the_same()
    {
        await Tool.RunAsync(Simulate(scratch["input"]));
        string[] files = ["--report", Path.Combine(Output, "r.html"), "--export", Path.Combine(Output, "r.zip")];

        await SameAsync(0, ["analyze", .. Recording, "--details", "all", .. files]);
        await SameAsync(0, ["analyze", .. Recording, "--json"]);
    }

    [Fact]
    public async Task Files_are_read_alike()
    {
        var table = scratch.Write("s.csv", "unit,time_s\n-1,-1.25\n2,-1.125\n-1,0.75\n2,1.5e0\n");
        string[] onsets = ["--onsets", scratch.Write("o.txt", "-1.5\n0.5\n"), .. Words("--duration 0.5s --json")];
        scratch.Write("phy/params.py", "sample_rate = 1000.5\n");
        scratch.Write(
            "phy/spike_times.npy",
            Scratch.Npy("<i8", "3,", [.. MemoryMarshal.AsBytes<long>([600, 700, 2500])])
        );
        scratch.Write("phy/spike_clusters.npy", Scratch.Npy("<i4", "3,", [.. MemoryMarshal.AsBytes<int>([0, 1, 0])]));

        await SameAsync(0, ["analyze", table, .. onsets]);
        await SameAsync(0, "inspect", table);
        await SameAsync(0, "inspect", scratch["phy"]);
        await SameAsync(0, "inspect", scratch.Write("r.npy", Rasters.Random(1200, 4, 3, seed: 1)));
    }

    [Theory]
    [InlineData("--bias -12.5")]
    [InlineData("--drive 0,5")]
    [InlineData("--seed −0")]
    [InlineData("--repeats 2 --duration 12.5ms --bin 22.5ms")]
    public async Task Refusals_are_the_same(string options)
    {
        await using var rig = await Rig.StartAsync();

        await SameAsync(2, ["simulate", "--to", rig.Address, .. Words(options)]);
    }

    [Fact]
    [Category(Needs.Slow)]
    public async Task The_server_and_its_page_answer_the_same()
    {
        await Tool.RunAsync(Simulate(scratch["input"]));
        await using var rig = await Rig.StartAsync();
        string[] serve = [Tool.Assembly, .. Words("serve --grpc-port 0 --http-port 0 --data"), scratch["data"]];
        using var server = Child.Start(Tool.Dotnet, serve, StartupHook.Variable);
        try
        {
            async Task<string> NextWordAsync() => (await server.StandardError.ReadLineAsync().Soon())!.Split(' ')[^1];
            Assert.Equal(StartupHook.Proof, await NextWordAsync());
            var (page, grpc) = (await NextWordAsync(), await NextWordAsync());

            var expected = await UseServerAsync(Tool.RunAsync, rig.Address, rig.Server.PageAddress);
            Assert.Equal(expected, await UseServerAsync(RunAbroadAsync, grpc, new(page)));
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync().Soon();
        }
    }

    private static string[] Words(string line) => line.Split(' ');

    private static string[] Simulate(string folder) =>
        [.. Words("simulate --cells 7 --repeats 12 --duration 0.5s --bias -3.5 --drive 1.5 --out"), folder];

    private static async Task<Outcome> RunAbroadAsync(string[] arguments)
    {
        var outcome = await Child.RunAsync(Tool.Dotnet, [Tool.Assembly, .. arguments], StartupHook.Variable);
        var proof = StartupHook.Proof + Environment.NewLine;
        Assert.StartsWith(proof, outcome.Error, StringComparison.Ordinal);
        return outcome with { Error = outcome.Error[proof.Length..] };
    }

    private static async Task<string> PrintedAsync(Task<Outcome> running, int exitCode = 0)
    {
        var outcome = await running;
        Assert.True(outcome.ExitCode == exitCode, outcome.Error);
        return outcome.Output + outcome.Error;
    }

    private static string TextOf(byte[] file)
    {
        if (!file.AsSpan().StartsWith("PK"u8))
        {
            return Encoding.UTF8.GetString(file);
        }

        using var zip = new ZipArchive(new MemoryStream(file));
        return string.Concat(zip.Entries.Select(entry => new StreamReader(entry.Open()).ReadToEnd()));
    }

    // Times and revisions differ from run to run. Only their invariant spelling is matched.
    [GeneratedRegex("""\d{4}-\d\d-\d\d[T ]\d\d:\d\d:[\d.]+|\d{8}-\d{6}|"(secondsSince\w+|revision)":[-\d.E"]+""")]
    private static partial Regex Fleeting();

    private static string[] Lines(IEnumerable<string> texts) =>
        [.. texts.SelectMany(text => Fleeting().Replace(text, "").Split('\n'))];

    private async Task SameAsync(int exitCode, params string[] arguments)
    {
        async Task<string[]> AllWrittenAsync(Func<string[], Task<Outcome>> run)
        {
            Directory.CreateDirectory(Output);
            var printed = await PrintedAsync(run(arguments), exitCode);
            var files = Directory.GetFiles(Output).Order(StringComparer.Ordinal);
            var lines = Lines([printed, .. files.Select(File.ReadAllBytes).Select(TextOf)]);
            Directory.Delete(Output, recursive: true);
            return lines;
        }

        Assert.Equal(await AllWrittenAsync(Tool.RunAsync), await AllWrittenAsync(RunAbroadAsync));
    }

    private async Task<string[]> UseServerAsync(Func<string[], Task<Outcome>> run, string grpc, Uri page)
    {
        string[] server = ["--to", grpc, "--experiment", "run"];
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = page };
        List<string> texts = [await PrintedAsync(run(["replay", .. Recording, "--speed", "500.5", .. server]))];
        foreach (var (action, text) in new[] { ("precision", "0.5bit/s"), ("bin", "750.5ms"), ("window", "-1") })
        {
            using var answer = await http.PostAsJsonAsync("internal/change?experiment=run", new { action, text })
                .Soon();
            texts.Add(await answer.Content.ReadAsStringAsync());
        }

        texts.Add(await PrintedAsync(run(["adjust", "--shrinkage", "0.5", "--note", "drug on", .. server])));
        texts.Add(await PrintedAsync(run(["watch", "--once", .. server])));
        foreach (var route in Words("archive report status panel/raster panel/pairs panel/figures"))
        {
            texts.Add(TextOf(await http.GetByteArrayAsync($"internal/{route}?experiment=run").Soon()));
        }

        return Lines(texts);
    }
}
