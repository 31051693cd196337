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
        command.SetAction(
            async (given, cancellation) =>
            {
                await using var server = await ExperimentServer.StartAsync(
                    options.Read(given, DataFolder.Default, LogLevel.Information),
                    cancellation
                );
                Announce(server, terminal);
                await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        );
        return command;
    }

    public static void Announce(ExperimentServer server, Terminal terminal) =>
        terminal.Note(
            $"Dashboard: {server.PageAddress.OriginalString}{Environment.NewLine}Listening for "
                + $"spikes at {server.GrpcAddress.OriginalString}{Environment.NewLine}Journals: "
                + $"{server.Hub.Location}{Environment.NewLine}Stop with Ctrl-C."
        );
}
