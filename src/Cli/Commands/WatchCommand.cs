using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

internal static class WatchCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "watch",
            "Follow an experiment until it is finished: a live table on a screen, JSON lines otherwise."
        );
        var server = new ConnectionOptions(command, "The experiment to follow. [default: the newest]");
        var once = OptionTypes.Flag("--once", "Print the latest update and stop.").On(command);
        var details = new DetailsOptions(command);
        var json = OptionTypes.Flag("--json", "Print each update as a line of JSON, in bits per bin.").On(command);
        command.SetAction(
            async (given, cancellation) =>
            {
                using var connection = server.Connect(given, terminal);
                if (given.GetValue(once) || details.Request(given, "") is not null)
                {
                    var name = server.Experiment(given) ?? await NewestAsync(connection, cancellation);
                    var latest = await connection.WatchAsync(name, cancellation).FirstAsync(cancellation);
                    return terminal.Show(
                        await details.AddAsync(latest, given, connection, cancellation),
                        given.GetValue(json)
                    );
                }

                await terminal.FollowAsync(
                    connection.WatchAsync(
                        await AwaitAsync(connection, server.Experiment(given), terminal, cancellation),
                        cancellation
                    ),
                    given.GetValue(json)
                );
                return 0;
            }
        );
        return command;
    }

    public static async Task<string> NewestAsync(Connection connection, CancellationToken cancellation) =>
        await FindAsync(connection, null, cancellation)
        ?? throw Refuse.As(Refusal.NotFound, $"The server has no experiments yet. Start a rig or a replay first.");

    private static async Task<string> AwaitAsync(
        Connection connection,
        string? name,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var found = await FindAsync(connection, name, cancellation);
        if (found is null)
        {
            terminal.Note($"Waiting for {(name is null ? "an experiment" : $"experiment '{name}'")} to be created.");
        }

        for (; found is null; found = await FindAsync(connection, name, cancellation))
        {
            await Task.Delay(100, cancellation);
        }

        return found;
    }

    private static async Task<string?> FindAsync(Connection connection, string? name, CancellationToken cancellation) =>
        (await connection.CallAsync(service => service.ListExperimentsAsync(new()), cancellation))
            .Experiments.LastOrDefault(experiment => name is null || experiment.Name == name)
            ?.Name;
}
