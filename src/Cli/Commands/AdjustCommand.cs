using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Grpc;

namespace NoiseSynergy.Cli.Commands;

internal static class AdjustCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "adjust",
            "Change an experiment's analysis, during the run or after it. "
                + "No data is lost, and options not given stay as they are."
        );
        var server = new ConnectionOptions(command, "The experiment to change. [default: the newest]");
        var options = new AnalysisOptions(command);
        var intervals = OptionTypes.Flag("--intervals", "Undo --no-intervals.").On(command);
        var note = new Option<string>("--note") { Description = "Add a timestamped note, such as \"drug on\"." }.On(
            command
        );
        command.SetAction(
            async (given, cancellation) =>
            {
                using var connection = server.Connect(given, terminal);
                var name = server.Experiment(given) ?? await WatchCommand.NewestAsync(connection, cancellation);
                var before = (
                    await connection.CallAsync(
                        service => service.GetExperimentAsync(new() { Experiment = name }),
                        cancellation
                    )
                ).Config.Analysis.FromMessage();
                var wanted = options
                    .Apply(given, before with { Intervals = before.Intervals || given.GetValue(intervals) })
                    .ToMessage();
                if (!wanted.Equals(before.ToMessage()))
                {
                    await connection.CallAsync(
                        service => service.UpdateAnalysisAsync(new() { Experiment = name, Analysis = wanted }),
                        cancellation
                    );
                }

                if (given.GetValue(note) is { } text)
                {
                    await connection.CallAsync(
                        service => service.AddNoteAsync(new() { Experiment = name, Text = text }),
                        cancellation
                    );
                }

                await terminal.Out.WriteLineAsync(wanted.ToJson());
            }
        );
        return command;
    }
}
