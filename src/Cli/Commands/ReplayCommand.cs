using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming.Model;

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
        command.SetAction(
            async (given, cancellation) =>
            {
                using var input = await options.OpenAsync(given, terminal, cancellation);
                using var connection = server.Connect(given, terminal);
                var name = server.Experiment(given) ?? NameWithTime(input.Name);
                var final = await SendAsync(
                    connection,
                    name,
                    input.Config,
                    input.Recording,
                    given.GetValue(speed) ?? 10,
                    terminal,
                    cancellation
                );
                return terminal.Show(
                    await details.AddAsync(final, given, connection, cancellation),
                    given.GetValue(json)
                );
            }
        );
        return command;
    }

    public static string NameWithTime(string name) =>
        FormattableString.Invariant($"{Names.Excerpt(name, 150)} {DateTime.Now:yyyy-MM-dd HH.mm.ss}");

    /// <summary>Runs a whole experiment on a server and returns its final update.</summary>
    public static async Task<V1.Update> SendAsync(
        Connection connection,
        string name,
        ExperimentConfig config,
        Recording recording,
        double speed,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        // Only a retry may find the experiment already there: its first try may have got through.
        var tries = 0;
        await connection.CallAsync(
            service =>
                service.CreateExperimentAsync(
                    new()
                    {
                        Experiment = name,
                        Config = config.ToMessage(),
                        ExistOk = tries++ > 0,
                    }
                ),
            cancellation
        );
        return await terminal.WithProgressAsync($"Sending {name}", async progress =>
        {
            await Playback.PlayAsync(
                recording,
                speed,
                batch => connection.CallAsync(service => service.IngestBatchAsync(batch.ToMessage(name)), cancellation),
                progress,
                cancellation
            );
            return await connection.CallAsync(
                service => service.FinishExperimentAsync(new() { Experiment = name }),
                cancellation
            );
        });
    }
}
