using NoiseSynergy.Cli;

namespace NoiseSynergy.Tests.Support;

/// <summary>Runs the noisesynergy command.</summary>
internal static class Tool
{
    public static string Assembly => Benchmarks.ServerProcess.Tool;

    public static string Dotnet => Benchmarks.ServerProcess.Dotnet;

    public static string[] Bars =>
        [
            Outside.Shared("data/retina-bars/spikes.csv"),
            "--onsets",
            Outside.Shared("data/retina-bars/onsets.txt"),
            "--bin",
            "20ms",
            "--duration",
            "6.66s",
        ];

    public static string[] Flashes =>
        [
            Outside.Shared("data/retina-flashes/spikes.csv"),
            "--onsets",
            Outside.Shared("data/retina-flashes/onsets.txt"),
            "--duration",
            "1.2s",
        ];

    /// <summary>In this process, which is quicker.</summary>
    public static Task<Outcome> RunAsync(params string[] arguments) => RunAsync(arguments, CancellationToken.None);

    /// <summary>Cancelling is what Ctrl-C does.</summary>
    public static async Task<Outcome> RunAsync(string[] arguments, CancellationToken cancellation)
    {
        using StringWriter output = new(),
            error = new();
        var code = await Task.Run(() => CommandLine.RunAsync(arguments, new(output, error), cancellation)).Soon();
        return new(code, output.ToString(), error.ToString());
    }

    public static async Task RefusesAsync(string expected, params string[] arguments)
    {
        var outcome = await RunAsync(arguments);
        Assert.Contains(expected, outcome.Error, StringComparison.Ordinal);
        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
    }
}
