using System.Diagnostics;
using NoiseSynergy.Client;

namespace NoiseSynergy.Benchmarks;

/// <summary>A server in a process of its own, on free loopback ports. Disposing of it kills it.</summary>
internal sealed class ServerProcess : IDisposable
{
    public const string Announcement = "Listening for spikes at ";

    private ServerProcess(Process process, Uri address) =>
        (Process, Address, Client) = (process, address, new(address));

    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>The noisesynergy command, to be run by <see cref="Dotnet"/>.</summary>
    public static string Tool => typeof(Cli.CommandLine).Assembly.Location;

    public Process Process { get; }

    public Uri Address { get; }

    public NoiseSynergyClient Client { get; }

    public static Task<ServerProcess> StartAsync(string data, params string[] options) =>
        StartAsync([Tool, "serve", "--grpc-port", "0", "--http-port", "0", "--data", data, .. options]);

    /// <summary>Runs any program that announces its address as serve does.</summary>
    public static async Task<ServerProcess> StartAsync(string[] arguments)
    {
        var process = Process.Start(new ProcessStartInfo(Dotnet, arguments) { RedirectStandardError = true })!;
        var said = "";
        while (await process.StandardError.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2)) is { } line)
        {
            said += line + Environment.NewLine;
            if (line.StartsWith(Announcement, StringComparison.Ordinal))
            {
                _ = process.StandardError.ReadToEndAsync();
                return new(process, new(line[Announcement.Length..]));
            }
        }

        throw new InvalidOperationException($"The server did not start: {said}");
    }

    public void Dispose()
    {
        Process.Kill();
        Process.WaitForExit();
        Process.Dispose();
        Client.Dispose();
    }
}
