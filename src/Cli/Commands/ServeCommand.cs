using System.CommandLine;
using Microsoft.Extensions.Logging;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Server;
using NoiseSynergy.Streaming.Experiments;

namespace NoiseSynergy.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("serve", "Run the server that rigs send spikes to, and its dashboard, until Ctrl-C.");
        var options = new ServerOptions(command, $"The folder for the journals. [default: {DataFolder.Default}]");
        command.SetAction(RunAsync);
        return command;

        async Task RunAsync(ParseResult given, CancellationToken cancellation)
        {
            var settings = options.Read(given, DataFolder.Default, LogLevel.Information) with
            {
                Files = new PageCommands(),
            };
            await using var server = await ExperimentServer.StartAsync(settings, cancellation);
            Announce(server, terminal);
            await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public static void Announce(ExperimentServer server, Terminal terminal)
    {
        string[] lines =
        [
            $"Dashboard: {server.PageAddress.OriginalString}",
            $"Listening for spikes at {server.GrpcAddress.OriginalString}",
            $"Journals: {server.Hub.Location}",
            "Stop with Ctrl-C.",
        ];
        terminal.Note(string.Join(Environment.NewLine, lines));
    }
}
