using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Simulation.Retina;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Commands;

internal static class SimulateCommand
{
    // About as many as a real experiment has time for.
    private const int DefaultRepeats = 100;

    public static Command Create(Terminal terminal)
    {
        var command = new Command(
            "simulate",
            "Simulate the paper's model of a retina, live to a server or into files."
        );
        var cells = OptionTypes
            .Whole("--cells", "How many cells on the lattice. [default: 5]", 1, RetinaSettings.MostCells)
            .On(command);
        var repeats = OptionTypes
            .Whole("--repeats", "How often the movie is shown. [default: 100]", 1, Limits.RepeatsPerStimulus)
            .On(command);
        var duration = OptionTypes.Duration("--duration", "The length of the movie. [default: 10s]").On(command);
        var coupling = OptionTypes
            .Number("--coupling", "Between neighbours; it sets the noise correlations. [default: 2]", -6, 6)
            .On(command);
        var correlation = OptionTypes
            .Number("--stimulus-correlation", "The movie's spatial correlation, from 0 to 1. [default: 0.5]", 0, 1)
            .On(command);
        var drive = OptionTypes
            .Number("--drive", "The standard deviation of the stimulus's drive, in log-odds. [default: 0.5]", 0, 4)
            .On(command);
        var bias = OptionTypes
            .Number("--bias", "The log-odds of a spike in 1 ms without drive. [default: -4, about 17 Hz]", -12, 0)
            .On(command);
        var seed = OptionTypes.Whole("--seed", "Chooses the movie and the noise. [default: 1]", 0).On(command);
        var folder = new Option<string>("--out")
        {
            Description =
                "Write spikes.csv, onsets.txt and positions.csv to this folder instead of sending to a server.",
        }.On(command);
        var kilosort = OptionTypes
            .Flag("--kilosort", "With --out: write the spikes as Kilosort does, and not as spikes.csv.")
            .On(command);
        var server = new ConnectionOptions(
            command,
            "A name for the new experiment. [default: simulation and the time]"
        );
        var speed = OptionTypes.Speed("How many times faster than real time, or max. [default: 10]").On(command);
        var analysis = new AnalysisOptions(command);
        var json = OptionTypes.Flag("--json", "Print the result as JSON, in bits per bin.").On(command);
        command.SetAction(RunAsync);
        return command;

        async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
        {
            var usual = new RetinaSettings();
            var settings = new RetinaSettings
            {
                Cells = given.GetValue(cells) ?? usual.Cells,
                Movie = given.GetValue(duration) ?? usual.Movie,
                Coupling = given.GetValue(coupling) ?? usual.Coupling,
                SpatialCorrelation = given.GetValue(correlation) ?? usual.SpatialCorrelation,
                Drive = given.GetValue(drive) ?? usual.Drive,
                Bias = given.GetValue(bias) ?? usual.Bias,
                Seed = given.GetValue(seed) ?? usual.Seed,
            };
            var recording = new RetinaModel(settings, cancellation).ToRecording(
                given.GetValue(repeats) ?? DefaultRepeats
            );
            if (given.GetValue(folder) is { } path)
            {
                var input = SimulatedFiles.Write(recording, path, given.GetValue(kilosort), cancellation);
                terminal.Note(
                    $"Written. Next: noisesynergy analyze \"{input}\" --onsets "
                        + $"\"{Path.Combine(path, "onsets.txt")}\" --duration {settings.Movie}"
                );
                return 0;
            }

            using var connection = server.Connect(given, terminal);
            var name = server.Experiment(given) ?? RemoteRun.NameWithTime("simulation");
            var config = recording.ToConfig(analysis.Apply(given, new()));
            var run = new RemoteRun(name, config, recording, given.GetValue(speed) ?? RemoteRun.DefaultSpeed);
            return terminal.Show(await run.SendAsync(connection, terminal, cancellation), given.GetValue(json));
        }
    }
}
