using System.Diagnostics;

namespace NoiseSynergy.Tests.Release;

/// <summary>serve or demo in a process of its own on free loopback ports, known only by what it prints.</summary>
internal sealed class RunningTool(Process process) : IDisposable
{
    public string Page { get; private set; } = "";

    public string Grpc { get; private set; } = "";

    public static async Task<RunningTool> StartAsync(params string[] arguments)
    {
        var tool = new RunningTool(
            Child.Start(Tool.Dotnet, [Tool.Assembly, .. arguments, "--grpc-port", "0", "--http-port", "0"])
        );
        try
        {
            await tool.ReadAddressesAsync();
            return tool;
        }
        catch
        {
            tool.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    private static async Task<string> FindAsync(StreamReader output, Func<string, bool> wanted)
    {
        List<string> passed = [];
        while (await output.ReadLineAsync().Soon() is { } line)
        {
            if (wanted(line))
            {
                return line;
            }

            passed.Add(line);
        }

        throw new InvalidOperationException($"The tool stopped early: {string.Join(Environment.NewLine, passed)}");
    }

    private async Task ReadAddressesAsync()
    {
        async Task<string> AfterAsync(string start) =>
            (await FindAsync(process.StandardError, line => line.StartsWith(start, StringComparison.Ordinal)))[
                start.Length..
            ];

        Page = await AfterAsync("Dashboard: ");
        Grpc = await AfterAsync("Listening for spikes at ");
        _ = process.StandardError.ReadToEndAsync();
    }
}
