using System.CommandLine;
using NoiseSynergy.Cli.Display;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Grpc;
using NoiseSynergy.Simulation.Retina;
using NoiseSynergy.Streaming.Setup;

namespace NoiseSynergy.Cli.Commands;

internal static class DemoCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("demo", "Run a server and feed it a simulated retina.");
        var options = new ServerOptions(command);
        var speed = OptionTypes.Speed("How many times faster than real time, or max. [default: 40]").On(command);
        command.SetAction(async (given, cancellation) =>
        {
            await using var server = await Server.StartAsync(options.Read(given), cancellation);
            ServeCommand.Announce(server, terminal);
            var analysis = new Analysis { BinWidth = Duration.FromSeconds(0.01) };
            var recording = new RetinaModel(new() { Cells = 25, Drive = 1, Bias = -4.3 }, cancellation).ToRecording(120);
            var experiment = server.Hub.Create("demo", recording.ToConfig(analysis));
            var showing = terminal.FollowAsync(experiment.WatchAsync(cancellation).Select(update => update.ToMessage()), json: false);
            await Playback.PlayAsync(recording, given.GetValue(speed) ?? 40, batch => experiment.SubmitAsync(batch, cancellation), (_, _) => { }, cancellation);
            await experiment.FinishAsync(cancellation);
            await showing;
        });
        return command;
    }
}
