using System.CommandLine;
using Grpc.Core;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming.Model;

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
        OptionTypes.Flag("--intervals", "Undo --no-intervals.").On(command);
        OptionTypes.Flag("--no-rate-matched", "Undo --rate-matched.").On(command);
        OptionTypes.Flag("--no-self-check", "Undo --self-check.").On(command);
        new Option<string[]>("--duration")
        {
            Description =
                "Correct how long each repeat lasts, such as 6.66s; "
                + "or chirp=32s for one stimulus; or none. May be repeated.",
        }.On(command);
        var corrections = new CorrectionOptions(command);
        var note = new Option<string>("--note") { Description = "Add a timestamped note, such as \"drug on\"." };
        command.Add(note);
        var epoch = new Option<string>("--start-epoch") { Description = "Start an epoch of this name now." }.On(
            command
        );
        var atNote = new Option<string>("--epoch-from-note")
        {
            Description = "Start an epoch where the note with this text was made.",
        }.On(command);
        command.SetAction(RunAsync);
        return command;

        async Task RunAsync(ParseResult given, CancellationToken cancellation)
        {
            var text = given.GetValue(note);
            if (text is not null)
            {
                Names.Check(text, note.Name);
            }

            using var connection = server.Connect(given, terminal);
            var name = server.Experiment(given) ?? await WatchCommand.NewestAsync(connection, cancellation);

            // The mask keeps the defaults of the other options from undoing what someone else has set.
            string[] fields = [.. OptionNames.GivenAnalysisFields(given)];

            var analysis = await ChangeAsync(
                connection,
                new()
                {
                    Experiment = name,
                    Fields = new() { Paths = { fields } },
                },
                start => corrections.Apply(given, options.Apply(given, start)),
                cancellation
            );
            if (text is not null)
            {
                var id = Guid.NewGuid().ToString();
                var request = new V1.AddNoteRequest
                {
                    Experiment = name,
                    Text = text,
                    RequestId = id,
                };
                await connection.CallAsync(service => service.AddNoteAsync(request), cancellation);
            }

            if ((given.GetValue(epoch) ?? given.GetValue(atNote)) is not null)
            {
                var request = new V1.StartEpochRequest
                {
                    Experiment = name,
                    Name = given.GetValue(epoch) ?? "",
                    Note = given.GetValue(atNote) ?? "",
                };
                analysis = (await connection.CallAsync(service => service.StartEpochAsync(request), cancellation))
                    .Config
                    .Analysis;
            }

            await terminal.Out.WriteLineAsync(analysis.ToJson());
        }
    }

    /// <summary>Returns the analysis that is then in force.</summary>
    private static async Task<V1.Analysis> ChangeAsync(
        Connection connection,
        V1.UpdateAnalysisRequest change,
        Func<Analysis, Analysis> apply,
        CancellationToken cancellation
    )
    {
        while (true)
        {
            // Durations and shifts are all one field, so those not given have to be sent again.
            var now = await connection.AnalysisAsync(change.Experiment, cancellation);
            change.BasedOn = change.Fields.Paths.Contains("corrections") ? now : null;
            var kept = change.BasedOn?.Corrections.Select(correction => correction.FromMessage()) ?? [];
            change.Analysis = apply(new() { Corrections = [.. kept] }).ToMessage();
            try
            {
                // To the server, an empty mask means every field.
                return change.Fields.Paths.Count == 0
                    ? now
                    : (await connection.CallAsync(service => service.UpdateAnalysisAsync(change), cancellation))
                        .Config
                        .Analysis;
            }
            catch (RpcException error) when (error.StatusCode == StatusCode.Aborted)
            {
                // Someone else's correction came in between, and is to be kept too.
            }
        }
    }
}
