using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;

namespace NoiseSynergy.Cli.Commands;

internal static class ReplayCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "replay",
            "Send a recording to a server as a rig would, and print the final estimate."
        );
        var options = new InputOptions(command);
        var server = new ConnectionOptions(
            command,
            "A name for the new experiment. [default: the file's name and the time]"
        );
        var speed = OptionTypes.Speed("How many times faster than real time, or max. [default: 10]").On(command);
        var details = new DetailsOptions(command);
        var json = OptionTypes.Flag("--json", "Print the result as JSON, in bits per bin.").On(command);
        command.SetAction(RunAsync);
        return command;

        async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
        {
            using var input = await options.OpenAsync(given, terminal, cancellation);
            using var connection = server.Connect(given, terminal);
            var name = server.Experiment(given) ?? RemoteRun.NameWithTime(input.Name);
            var run = new RemoteRun(
                name,
                input.Config,
                input.Recording,
                given.GetValue(speed) ?? RemoteRun.DefaultSpeed
            );
            var final = await run.SendAsync(connection, terminal, cancellation);
            return terminal.Show(await details.AddAsync(final, given, connection, cancellation), given.GetValue(json));
        }
    }
}
