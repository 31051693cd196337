using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

internal static class WatchCommand
{
    // Often enough to catch the first repeats of an experiment that is about to be created.
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(100);

    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "watch",
            "Follow an experiment until it is finished or can stop: a live table on a screen, JSON lines otherwise."
        );
        var server = new ConnectionOptions(command, "The experiment to follow. [default: the newest]");
        var once = OptionTypes
            .Flag("--once", "Wait for the estimates of the data so far, print them and stop.")
            .On(command);
        var details = new DetailsOptions(command);
        var json = OptionTypes.Flag("--json", "Print each update as a line of JSON, in bits per bin.").On(command);
        command.SetAction(RunAsync);
        return command;

        async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
        {
            using var connection = server.Connect(given, terminal);
            if (given.GetValue(once) || details.Request(given, "") is not null)
            {
                return terminal.Show(await OnceAsync(given, connection, cancellation), given.GetValue(json));
            }

            var name = await WaitForAsync(connection, server.Experiment(given), terminal, cancellation);
            await terminal.FollowAsync(UntilStopAsync(connection.WatchAsync(name, cancellation)), given.GetValue(json));
            return 0;
        }

        async Task<V1.Update> OnceAsync(ParseResult given, Connection connection, CancellationToken cancellation)
        {
            var name = server.Experiment(given) ?? await NewestAsync(connection, cancellation);
            while (true)
            {
                var update = await connection.WatchAsync(name, cancellation).FirstAsync(IsChecked, cancellation);
                await details.AddAsync(update, given, connection, cancellation);

                // Details are computed afterwards, and must not be of another analysis than the estimates.
                if (
                    update.Details is null
                    || update.Analysis.Equals(await connection.AnalysisAsync(name, cancellation))
                )
                {
                    return update;
                }
            }
        }
    }

    public static async Task<string> NewestAsync(Connection connection, CancellationToken cancellation) =>
        await FindAsync(connection, null, cancellation)
        ?? throw Refuse.As(Refusal.NotFound, $"The server has no experiments yet. Start a rig or a replay first.");

    private static async IAsyncEnumerable<V1.Update> UntilStopAsync(IAsyncEnumerable<V1.Update> updates)
    {
        await foreach (var update in updates)
        {
            yield return update;
            if (update is { Stop.Reached: true, Finished: false })
            {
                yield break;
            }
        }
    }

    // Under fast repeats an experiment is always evaluating, so checks that lag a little have to do.
    private static bool IsChecked(V1.Update update) =>
        update.Finished
            ? update.Final
            : !update.Evaluating || update.Estimates.Any(each => each.LastChecked is not null);

    private static async Task<string> WaitForAsync(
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
            await Task.Delay(LookEvery, cancellation);
        }

        return found;
    }

    private static async Task<string?> FindAsync(Connection connection, string? name, CancellationToken cancellation)
    {
        var all = await connection.CallAsync(service => service.ListExperimentsAsync(new()), cancellation);
        return all.Experiments.LastOrDefault(experiment => name is null || experiment.Name == name)?.Name;
    }
}
