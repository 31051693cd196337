using System.CommandLine;
using System.Reactive.Linq;
using Grpc.Core;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

/// <summary>The bridge for any program that can write text, which the Python and MATLAB packages use.</summary>
internal static class LinesCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("lines", "From lines of text on standard input, or in a file that is being written.");
        var from = new Option<string>("--from")
        {
            Description = "Follow this file, up to a line that says end or finish.",
        }.On(command);
        var parent = OptionTypes
            .Whole("--parent", "With --from: also end when the process with this id has.", 1)
            .On(command);
        var durations = new DurationOptions(command);
        var lateness = OptionTypes
            .Duration("--allowed-lateness", "How far spikes may trail the newest one. [default: 1s]")
            .On(command);
        var server = new ConnectionOptions(
            command,
            "The experiment to join or, with --duration, to create. [default: the newest, or a new one]"
        );
        var analysis = new AnalysisOptions(command);
        command.SetAction(RunAsync);
        return command;

        async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
        {
            var (chosen, (usual, own)) = (analysis.Apply(given, new()), durations.Read(given));
            var config = new ExperimentConfig
            {
                ClockRate = Duration.PerSecond,
                Stimuli = [.. own.Select(each => new Stimulus(each.Key, each.Value))],
                NewStimulusDuration = usual ?? chosen.Window?.Reach,
                Analysis = chosen,
                AllowedLateness = given.GetValue(lateness) ?? BridgeCommand.AllowedLateness,
            };
            using var connection = server.Connect(given, terminal);
            using var text = new StreamReader(
                given.GetValue(from) is { } path
                    ? new GrowingFile(path, given.GetValue(parent))
                    : Console.OpenStandardInput()
            );
            var experiment = await OpenAsync(connection, server.Experiment(given), config, terminal, cancellation);
            var lines = new EventLines(connection, experiment, terminal);

            // For a stimulus program, which cannot wait for updates.
            using var telling = (
                experiment.Config.Analysis.StopWhen.Length > 0
                    ? connection.Client.Updates(experiment.Name)
                    : Observable.Empty<V1.Update>()
            )
                .Where(update => update.Stop?.Reached == true)
                .Take(1)
                .Subscribe(
                    update => terminal.Note($"stop: {update.Stop.Summary}"),
                    error => terminal.Warn($"It cannot be told when to stop: {error.Message}")
                );
            var finish = await lines.DeliverAsync(text, cancellation);
            terminal.Stage("Estimating");
            var code = finish ? terminal.Show(await lines.Writer.FinishAsync(cancellation), json: true) : 0;
            terminal.Note("Everything was delivered.");
            return code;
        }
    }

    private static async Task<V1.Experiment> OpenAsync(
        Connection connection,
        string? name,
        ExperimentConfig config,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var creates = config.Kinds().Any();
        name ??= creates ? RemoteRun.NameWithTime("lines") : await WatchCommand.NewestAsync(connection, cancellation);
        var all = await connection.CallAsync(service => service.ListExperimentsAsync(new()), cancellation);
        var found = all.Experiments.FirstOrDefault(experiment => experiment.Name == name);
        if (found?.Finished ?? !creates)
        {
            var fault = found is null ? "does not exist. Give --duration to create it" : "is finished. Choose another";
            throw Refuse.Invalid($"The experiment '{Names.Excerpt(name)}' {fault}.");
        }

        try
        {
            V1.CreateExperimentRequest create = new()
            {
                Experiment = name,
                Config = config.ToMessage(),
                ExistOk = true,
            };
            found = creates
                ? await connection.CallAsync(service => service.CreateExperimentAsync(create), cancellation)
                : found;
        }
        catch (RpcException error) when (error.StatusCode == StatusCode.AlreadyExists && found is not null)
        {
            creates = false;
        }

        if (!creates && (config.Kinds().Any() || !config.Analysis.SameAs(new())))
        {
            terminal.Warn(
                $"'{name}' is set up already, so the options for its durations and analysis are not used. "
                    + $"Change those with adjust."
            );
        }

        terminal.Note($"Sending to the experiment '{name}'.");
        return found!;
    }
}
