using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming;
using NoiseSynergy.Streaming.Details;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Cli.Commands;

internal static class AnalyzeCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("analyze", "Estimate information and noise synergy from a recording.");
        var options = new InputOptions(command);
        var details = new DetailsOptions(command);
        var json = OptionTypes.Flag("--json", "Print the result as JSON, in bits per bin.").On(command);
        command.SetAction(async (given, cancellation) =>
        {
            using var input = options.Open(given);

            // The server's pipeline, but evaluated only once, at the end.
            await using var experiment = new Experiment(input.Name, input.Config with { EvaluationPeriod = Limits.LongestDuration }, new());
            var final = await terminal.WithProgressAsync("Analysing", async progress =>
            {
                await Playback.PlayAsync(input.Recording, double.PositiveInfinity, batch => experiment.SubmitAsync(batch, cancellation), progress, cancellation);
                var update = (await experiment.FinishAsync(cancellation)).ToMessage();
                update.Details = details.Request(given, input.Name) is { } request ? (await PopulationDetails.ComputeAsync(experiment, request.FromMessage(), cancellation)).ToMessage() : null;
                return update;
            });
            return terminal.Show(final, given.GetValue(json));
        });
        return command;
    }
}
